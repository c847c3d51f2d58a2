package dev.flowfold.collector;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Origin;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What any number of sessions have received. One thread writes it. */
public final class CollectorCounts {
  private static final int MAX_EXPORTERS = 4096;

  private final Map<Anomaly, long[]> anomalies = new EnumMap<>(Anomaly.class);
  private final Map<Anomaly, Long> logged = new EnumMap<>(Anomaly.class);
  private final Map<String, Long> missing = new TreeMap<>();
  long messages;
  long octets;
  long records;
  long optionsRecords;
  long definitions;
  long withdrawals;
  long sessions;
  long beginnings;

  public CollectorCounts() {
    for (Anomaly anomaly : Anomaly.values()) {
      anomalies.put(anomaly, new long[1]);
    }
  }

  public long messages() {
    return messages;
  }

  public long octets() {
    return octets;
  }

  /** Records handed on, options records included. */
  public long records() {
    return records;
  }

  public long optionsRecords() {
    return optionsRecords;
  }

  public long definitions() {
    return definitions;
  }

  public long withdrawals() {
    return withdrawals;
  }

  /** The Transport Sessions that are open. */
  public long sessions() {
    return sessions;
  }

  public long count(Anomaly anomaly) {
    return counter(anomaly)[0];
  }

  /**
   * How often an exporter has begun to number its messages: in a new session or domain, or afresh.
   */
  public long beginnings() {
    return beginnings;
  }

  /** The records that were sent and never handed on, as far as their number is known. */
  public long lostRecords() {
    return count(Anomaly.MISSING_RECORD)
        + count(Anomaly.UNDEFINED_ID)
        + count(Anomaly.WITHDRAWN_ID)
        + count(Anomaly.EXPIRED_ID);
  }

  /** Counts an anomaly, and logs it if it is the first of its kind. */
  public void report(Anomaly anomaly, long times, Origin origin, Supplier<String> detail) {
    counter(anomaly)[0] += times;
    if (!logged.containsKey(anomaly)) {
      logged.put(anomaly, count(anomaly));
      log().warn("{}: {}", origin, detail.get());
    }
  }

  /** Logs the count of each anomaly that has recurred since it was last logged. */
  public void logRepeats() {
    for (Map.Entry<Anomaly, Long> entry : logged.entrySet()) {
      long total = count(entry.getKey());
      if (total > entry.setValue(total)) {
        log().warn("{} so far: {}", entry.getKey().description(), total);
      }
    }
  }

  /** Records that Sequence Numbers show to be missing, for each exporter that has any. */
  public Map<String, Long> missingByExporter() {
    return Collections.unmodifiableMap(missing);
  }

  /** Counts missing records; or, if negative, takes back some that have come late. */
  void missing(long count, Origin origin) {
    if (count == 0) {
      return;
    }
    if (count > 0) {
      report(
          Anomaly.MISSING_RECORD,
          count,
          origin,
          () -> "the sequence numbers show " + count + " records missing");
    } else {
      counter(Anomaly.MISSING_RECORD)[0] += count;
    }
    boolean listed = missing.size() < MAX_EXPORTERS || missing.containsKey(origin.name());
    missing.merge(listed ? origin.name() : "others", count, (a, b) -> a + b == 0 ? null : a + b);
  }

  private long[] counter(Anomaly anomaly) {
    return requireNonNull(anomalies.get(anomaly));
  }

  /** Not a constant, so that a run with nothing to say does not start the logging library. */
  private static Logger log() {
    return LoggerFactory.getLogger(CollectorCounts.class);
  }
}
