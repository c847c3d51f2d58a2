package dev.flowfold.telemetry;

import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.RecordBuilder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Puts options records about the run among its other records: at the start, once in an interval,
 * and at the end. One thread at a time calls it.
 */
public final class Reporter {
  /** Something that has options records to give. */
  public interface Report {
    List<RecordBuilder> records(long nowMillis, boolean opening);
  }

  private record Route(Report report, BatchSink sink) {}

  private final List<Route> routes = new ArrayList<>();
  private final int domain;
  private final long intervalMillis;
  private boolean opened;
  private long reportedMillis;
  private long nowMillis;

  /** An interval of zero is never over. */
  public Reporter(int domain, Duration interval) {
    this.domain = domain;
    this.intervalMillis = interval.isZero() ? Long.MAX_VALUE : interval.toMillis();
  }

  public void add(Report report, BatchSink sink) {
    routes.add(new Route(report, sink));
  }

  public void advance(long epochMillis) {
    nowMillis = Math.max(nowMillis, epochMillis);
    if (!opened || nowMillis - reportedMillis >= intervalMillis) {
      report();
    }
  }

  public void finish() {
    opened = true;
    report();
  }

  private void report() {
    for (Route route : routes) {
      for (RecordBuilder record : route.report.records(nowMillis, !opened)) {
        route.sink.accept(record.batch(domain, nowMillis / 1000));
      }
    }
    opened = true;
    reportedMillis = nowMillis;
  }
}
