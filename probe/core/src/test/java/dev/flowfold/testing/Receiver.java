package dev.flowfold.testing;

import dev.flowfold.collector.Anomaly;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.CollectorSession;
import dev.flowfold.collector.MemoryPool;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Origin;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** A collector session with a clock that a test turns by hand. */
public final class Receiver {
  public final Collected records = new Collected();
  public final CollectorCounts counts = new CollectorCounts();
  public final CollectorSession session;
  public long nowNanos;

  public Receiver(SessionRules rules) {
    this(rules, new MemoryPool(1L << 30, 1));
  }

  public Receiver(SessionRules rules, MemoryPool memory) {
    session = new CollectorSession(new Origin("test", null), rules, memory, records, counts);
  }

  public static Receiver file() {
    return new Receiver(new SessionRules.Stored());
  }

  public Receiver take(Wire... messages) throws MalformedMessageException {
    for (Wire message : messages) {
      take(message.bytes());
    }
    return this;
  }

  public Receiver take(List<byte[]> messages) throws MalformedMessageException {
    for (byte[] message : messages) {
      take(message);
    }
    return this;
  }

  public void take(byte[] message) throws MalformedMessageException {
    session.accept(message, message.length, 0, nowNanos);
  }

  public void pass(Duration time) {
    nowNanos += time.toNanos();
    session.tick(nowNanos);
  }

  /** The anomalies that have occurred, with their counts. */
  public Map<Anomaly, Long> anomalies() {
    Map<Anomaly, Long> seen = new EnumMap<>(Anomaly.class);
    for (Anomaly anomaly : Anomaly.values()) {
      if (counts.count(anomaly) != 0) {
        seen.put(anomaly, counts.count(anomaly));
      }
    }
    return seen;
  }
}
