package dev.flowfold.delivery;

import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * One link of an outlet: when its records are flushed, its file is spent, and its reports are due.
 */
final class Shipment {
  private static final long IDLE_TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Conveyor conveyor;
  private final Delivery delivery;
  private final ExportCounts counts;
  private final long openedSeconds;

  private long octetsBefore;
  private long waitingSinceNanos;
  private long waitingOctets;
  private long statisticsNanos = System.nanoTime();
  private long reportedNanos = statisticsNanos - REPORT_NANOS;

  Shipment(Conveyor conveyor, Delivery delivery, ExportCounts counts, long openedSeconds) {
    this.conveyor = conveyor;
    this.delivery = delivery;
    this.counts = counts;
    this.openedSeconds = openedSeconds;
  }

  /** Any thread may call it. */
  void abort() {
    conveyor.abort();
  }

  /** Begins with these, which do not count towards a file's size, or it might never get further. */
  void introduce(Collection<Batch> options) {
    options.forEach(record -> conveyor.accept(record, System.nanoTime()));
    flush();
    octetsBefore = counts.octets();
  }

  /** Takes a batch; from here on {@link #recall} answers for its records. */
  void accept(Batch batch) {
    long now = System.nanoTime();
    if (!conveyor.hasWaiting()) {
      waitingSinceNanos = now;
      waitingOctets = 0;
    }
    waitingOctets += batch.length();
    conveyor.accept(batch, now);
    long limit = delivery.rotation().octets();
    if (limit > 0 && written() + waitingOctets >= limit) {
      flush();
    }
  }

  /** How long nothing needs doing, if no batch comes. */
  long patienceNanos() {
    Duration flush = delivery.flush();
    long patience = conveyor.isLossy() ? SessionConveyor.TICK_NANOS : IDLE_TICK_NANOS;
    if (flush != null && conveyor.hasWaiting()) {
      patience = Math.min(patience, waitingSinceNanos + flush.toNanos() - System.nanoTime());
    }
    return patience;
  }

  /** Does what time calls for: sends records that have waited, refreshes, and reports drops. */
  void keepTime(Drops drops) {
    long now = System.nanoTime();
    conveyor.tick(now);
    if (now - reportedNanos >= REPORT_NANOS) {
      reportedNanos = now;
      Delivery.Statistics statistics = delivery.statistics();
      report(drops, statistics != null && now - statisticsNanos >= statistics.interval().toNanos());
    }
    if (patienceNanos() <= 0) {
      flush();
    }
  }

  void flush() {
    conveyor.flush(System.nanoTime());
  }

  boolean isSpent(long nowSeconds) {
    return delivery.rotation().isDue(openedSeconds, nowSeconds, written());
  }

  void finish(Drops drops) throws IOException {
    report(drops, true);
    conveyor.finish(System.nanoTime());
  }

  /** Ends a session that has failed, and returns the records that it did not send. */
  List<Batch> recall() {
    abort();
    List<Batch> unsent = new ArrayList<>();
    conveyor.recall(unsent::add);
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
}
