package dev.flowfold.delivery;

import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.exporter.ExportSession;
import dev.flowfold.fold.IdRules;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.transport.Link;
import dev.flowfold.transport.Pacer;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/** One Transport Session: a link, and the exporter that folds for it. */
final class SessionConveyor implements Conveyor {
  static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** A guess at a record on the wire, to turn a rate into a number of records. */
  private static final int TYPICAL_RECORD_BITS = 8 * 32;

  private static final int MIN_PACED_WINDOW = 64;

  private final Link link;
  private final ExportSession session;
  private long tickedNanos = System.nanoTime();

  SessionConveyor(Link link, Delivery delivery, ExportCounts counts) {
    this.link = delivery.bitsPerSecond() > 0 ? new Pacer(link, delivery.bitsPerSecond()) : link;
    this.session =
        new ExportSession(
            delivery.folding(), link.carriage(), lookAhead(link, delivery), this.link, counts);
  }

  @Override
  public void accept(Batch batch, long nowNanos) {
    session.accept(batch, nowNanos);
  }

  @Override
  public boolean hasWaiting() {
    return session.hasWaiting();
  }

  @Override
  public void flush(long nowNanos) {
    session.flush(nowNanos);
    link.flush();
  }

  @Override
  public boolean isLossy() {
    return link.carriage().rules() instanceof IdRules.Lossy;
  }

  @Override
  public void tick(long nowNanos) {
    link.checkOpen();
    if (isLossy() && nowNanos - tickedNanos >= TICK_NANOS) {
      tickedNanos = nowNanos;
      session.tick(nowNanos);
    }
  }

  @Override
  public void finish(long nowNanos) throws IOException {
    session.finish(nowNanos);
    link.close();
  }

  @Override
  public void abort() {
    link.abort();
  }

  @Override
  public void recall(BatchSink sink) {
    session.recall(sink);
  }

  /**
   * Definitions are repeated only between windows, so on a paced, lossy link a window must not take
   * long to send.
   */
  private static int lookAhead(Link link, Delivery delivery) {
    if (delivery.bitsPerSecond() > 0 && link.carriage().rules() instanceof IdRules.Lossy rules) {
      double seconds = Math.min(2, rules.refresh().toMillis() / 4000.0);
      return (int)
          Math.max(MIN_PACED_WINDOW, seconds * delivery.bitsPerSecond() / TYPICAL_RECORD_BITS);
    }
    return Integer.MAX_VALUE;
  }
}
