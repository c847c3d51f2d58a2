package dev.flowfold.delivery;

import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.exporter.ExportSession;
import dev.flowfold.fold.IdRules;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.transport.Link;
import dev.flowfold.transport.Pacer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** One Transport Session of an outlet: a link, and the exporter that folds for it. */
final class Shipment {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long IDLE_TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** A guess at a record on the wire, to turn a rate into a number of records. */
  private static final int TYPICAL_RECORD_BITS = 8 * 32;

  private static final int MIN_PACED_WINDOW = 64;

  private final Link link;
  private final ExportSession session;
  private final Delivery delivery;
  private final ExportCounts counts;
  private final long openedSeconds;
  private final boolean lossy;
  private long octetsBefore;
  private long waitingSinceNanos;
  private long waitingOctets;
  private long tickedNanos = System.nanoTime();
  private long statisticsNanos = tickedNanos;
  private long reportedNanos = tickedNanos - REPORT_NANOS;

  Shipment(Link link, Delivery delivery, ExportCounts counts, long openedSeconds) {
    this.link = delivery.bitsPerSecond() > 0 ? new Pacer(link, delivery.bitsPerSecond()) : link;
    this.delivery = delivery;
    this.counts = counts;
    this.openedSeconds = openedSeconds;
    this.lossy = link.carriage().rules() instanceof IdRules.Lossy;
    this.session =
        new ExportSession(
            delivery.folding(), link.carriage(), lookAhead(link, delivery), this.link, counts);
  }

  Link link() {
    return link;
  }

  /** Begins with these, which do not count towards a file's size, or it might never get further. */
  void introduce(Collection<Batch> options) {
    options.forEach(record -> session.accept(record, System.nanoTime()));
    flush();
    octetsBefore = counts.octets();
  }

  /** Takes a batch; from here on {@link #recall} answers for its records. */
  void accept(Batch batch) {
    long now = System.nanoTime();
    if (!session.hasWaiting()) {
      waitingSinceNanos = now;
      waitingOctets = 0;
    }
    waitingOctets += batch.length();
    session.accept(batch, now);
    long limit = delivery.rotation().octets();
    if (limit > 0 && written() + waitingOctets >= limit) {
      flush();
    }
  }

  /** How long nothing needs doing, if no batch comes. */
  long patienceNanos() {
    Duration flush = delivery.flush();
    long patience = lossy ? TICK_NANOS : IDLE_TICK_NANOS;
    if (flush != null && session.hasWaiting()) {
      patience = Math.min(patience, waitingSinceNanos + flush.toNanos() - System.nanoTime());
    }
    return patience;
  }

  /** Does what time calls for: sends records that have waited, refreshes, and reports drops. */
  void keepTime(Drops drops) {
    link.checkOpen();
    long now = System.nanoTime();
    if (now - reportedNanos >= REPORT_NANOS) {
      reportedNanos = now;
      Delivery.Statistics statistics = delivery.statistics();
      report(drops, statistics != null && now - statisticsNanos >= statistics.interval().toNanos());
    }
    if (patienceNanos() <= 0) {
      flush();
    }
    if (lossy && now - tickedNanos >= TICK_NANOS) {
      tickedNanos = now;
      session.tick(now);
    }
  }

  void flush() {
    session.flush(System.nanoTime());
    link.flush();
  }

  boolean isSpent(long nowSeconds) {
    return delivery.rotation().isDue(openedSeconds, nowSeconds, written());
  }

  void finish(Drops drops) throws IOException {
    report(drops, true);
    session.finish(System.nanoTime());
    link.close();
  }

  /** Ends a session that has failed, and returns the records that it did not send. */
  List<Batch> recall() {
    link.abort();
    List<Batch> unsent = new ArrayList<>();
    session.recall(unsent::add);
    return unsent;
  }

  /** Drops are reported when there are new ones; with the statistics, if wanted, in any case. */
  private void report(Drops drops, boolean statisticsDue) {
    Delivery.Statistics statistics = statisticsDue ? delivery.statistics() : null;
    if (statistics != null) {
      statisticsNanos = System.nanoTime();
      flush();
      accept(exported(statistics.domain()));
    }
    Batch report = drops.takeReport(statistics != null);
    if (report != null) {
      accept(report);
    }
  }

  /**
   * The Metering Process Statistics of RFC 7011 section 4.1, up to the message that carries them.
   */
  private Batch exported(int domain) {
    Template template =
        Template.options(
            1,
            "observationDomainId",
            "exportedMessageTotalCount",
            "exportedFlowRecordTotalCount",
            "exportedOctetTotalCount");
    Batch batch = new Batch(Series.of(Origin.METER, domain, template));
    batch.exportTimeSeconds(System.currentTimeMillis() / 1000);
    batch.addNumbers(
        domain, counts.messages(), counts.records() - counts.optionsRecords(), counts.octets());
    return batch;
  }

  private long written() {
    return counts.octets() - octetsBefore;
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
