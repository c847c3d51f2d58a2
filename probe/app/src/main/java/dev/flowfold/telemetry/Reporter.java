package dev.flowfold.telemetry;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.RecordBuilder;
import java.time.Duration;
import java.util.List;

/**
 * Puts options records about the run among its other records: at the start, once in an interval,
 * and at the end. One thread at a time calls it.
 */
public final class Reporter implements BatchSink {
  /** Something that has options records to give. */
  public interface Report {
    List<RecordBuilder> records(long nowMillis, boolean opening);
  }

  private final List<Report> reports;
  private final int domain;
  private final long intervalMillis;
  private final boolean live;
  private final BatchSink sink;
  private boolean opened;
  private long reportedMillis;
  private long nowMillis;

  /**
   * An interval of zero is never over. Unless the source is live, time is the records' Export Time.
   */
  public Reporter(
      List<Report> reports, int domain, Duration interval, boolean live, BatchSink sink) {
    this.reports = reports;
    this.domain = domain;
    this.intervalMillis = interval.isZero() ? Long.MAX_VALUE : interval.toMillis();
    this.live = live;
    this.sink = sink;
  }

  @Override
  public void accept(Batch batch) {
    if (!live) {
      advance(1000 * batch.exportTimeSeconds());
    }
    sink.accept(batch);
  }

  public void advance(long epochMillis) {
    nowMillis = Math.max(nowMillis, epochMillis);
    if (!opened || nowMillis - reportedMillis >= intervalMillis) {
      report();
    }
  }

  public void finish() {
    opened = true;
    nowMillis = live ? System.currentTimeMillis() : nowMillis;
    report();
  }

  private void report() {
    for (Report report : reports) {
      for (RecordBuilder record : report.records(nowMillis, !opened)) {
        sink.accept(record.batch(domain, nowMillis / 1000));
      }
    }
    opened = true;
    reportedMillis = nowMillis;
  }
}
