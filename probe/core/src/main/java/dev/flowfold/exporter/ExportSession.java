package dev.flowfold.exporter;

import dev.flowfold.fold.FoldOptions;
import dev.flowfold.fold.Folder;
import dev.flowfold.fold.Window;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The exporting end of one Transport Session. Give it batches, {@link #flush} it when records have
 * waited long enough, {@link #tick} it several times a second if it is lossy, and {@link #finish}
 * it. If its sink fails, {@link #recall} the records for the next session. One thread calls it.
 */
public final class ExportSession {
  private static final long TEMPLATE_SWEEP_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final Window window;
  private final SessionWriter writer;
  private final ExportCounts counts;
  private final @Nullable Folder folder;

  /** Writes the plain form to nowhere, to learn what folding saves. */
  private final SessionWriter yardstick;

  private long settledBeforeWindow;
  private long sweptNanos;
  private @Nullable Batch interrupted;
  private int interruptedOffset;

  /** With no options for folding, the session is plain. */
  public ExportSession(
      @Nullable FoldOptions folding, Carriage carriage, MessageSink sink, ExportCounts counts) {
    this(folding, carriage, Integer.MAX_VALUE, sink, counts);
  }

  /** A session that looks ahead at most that many records. */
  public ExportSession(
      @Nullable FoldOptions folding,
      Carriage carriage,
      int lookAhead,
      MessageSink sink,
      ExportCounts counts) {
    this.counts = counts;
    this.writer = new SessionWriter(carriage, sink, counts);
    this.yardstick =
        new SessionWriter(
            carriage,
            (message, length, expendable) -> counts.plainOctets += length,
            new ExportCounts());
    this.window =
        new Window(
            Math.min(lookAhead, folding == null ? Window.MAX_RECORDS : folding.windowRecords()));
    this.folder =
        folding == null ? null : new Folder(folding, carriage.rules(), writer, counts.folding());
  }

  /** Takes a batch's records, and writes them and others whenever the window fills. */
  public void accept(Batch batch, long nowNanos) {
    if (!batch.series().origin().equals(Origin.METER)) {
      writer.expectForeignIds();
    }
    interrupted = batch;
    for (interruptedOffset = 0; interruptedOffset < batch.length(); ) {
      if (window.isFull()) {
        write(nowNanos, false);
      }
      interruptedOffset = window.add(batch, interruptedOffset);
    }
    interrupted = null;
  }

  /** Whether records are waiting. */
  public boolean hasWaiting() {
    return !window.isEmpty();
  }

  /** Sends every record that waits. */
  public void flush(long nowNanos) {
    write(nowNanos, false);
  }

  /** Sends every record that waits, in the knowledge that no more will come. */
  public void finish(long nowNanos) {
    write(nowNanos, true);
  }

  /** Sends the refreshes that are due. */
  public void tick(long nowNanos) {
    writer.now(nowNanos);
    if (Math.abs(nowNanos - sweptNanos) >= TEMPLATE_SWEEP_NANOS) {
      sweptNanos = nowNanos;
      writer.refresh();
    }
    if (folder != null) {
      folder.refresh(nowNanos);
    }
    writer.endMessage();
  }

  /**
   * Hands back, plain, every record that the sink did not take, the rest of an interrupted batch
   * included. The session cannot be used afterwards.
   */
  public void recall(BatchSink sink) {
    counts.plainOctets += window.recall(writer.settledRecords() - settledBeforeWindow, sink);
    if (interrupted != null) {
      Batch rest = new Batch(interrupted.series());
      rest.exportTimeSeconds(interrupted.exportTimeSeconds());
      for (int at = interruptedOffset; at < interrupted.length(); at = interrupted.next(at)) {
        rest.add(interrupted.data(), at, interrupted.next(at) - at);
      }
      sink.accept(rest);
    }
  }

  private void write(long nowNanos, boolean last) {
    if (window.isEmpty()) {
      return;
    }
    writer.now(nowNanos);
    if (folder == null) {
      long before = counts.octets;
      window.writePlain(writer);
      writer.endMessage();
      counts.plainOctets += counts.octets - before;
    } else {
      folder.fold(window, nowNanos, last);
      writer.endMessage();
      yardstick.now(nowNanos);
      window.writePlain(yardstick);
      yardstick.endMessage();
    }
    window.clear();
    settledBeforeWindow = writer.settledRecords();
  }
}
