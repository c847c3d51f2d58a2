package dev.flowfold.collector;

import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Origin;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The collecting end of one Transport Session. Give it each message, call {@link #tick} about once
 * a second if the session is live, then {@link #close} it. One thread calls it, and is the one that
 * its sink sees.
 */
public final class CollectorSession implements AutoCloseable {
  private final Origin origin;
  private final SessionRules rules;
  private final BatchSink sink;
  private final CollectorCounts counts;
  private final MemoryPool.Quota quota;
  private final Batcher batcher;
  private final SetDecoder decoder;
  private final Map<Integer, Domain> domains = new HashMap<>();
  private final @Nullable Rehearsal rehearsal;
  private final @Nullable RecentMessages recent;
  private long sweptNanos;

  public CollectorSession(
      Origin origin,
      SessionRules rules,
      MemoryPool memory,
      BatchSink sink,
      CollectorCounts counts) {
    this.origin = origin;
    this.rules = rules;
    this.sink = sink;
    this.counts = counts;
    counts.sessions++;
    this.quota = memory.new Quota();
    this.batcher = new Batcher(origin, sink, counts);
    this.decoder = new SetDecoder(origin, rules, quota, batcher, counts);
    this.rehearsal =
        rules instanceof SessionRules.Stored
            ? null
            : new Rehearsal(rules instanceof SessionRules.Reliable);
    this.recent = rules instanceof SessionRules.Lossy ? new RecentMessages(quota) : null;
  }

  /**
   * Takes the message in the first {@code length} octets of an array, and hands on its records.
   *
   * @param stream the SCTP stream, or else 0
   * @throws MalformedMessageException if the message is bad. Of a stored one, the records before
   *     the fault have been handed on; of any other, none. A reliable session must then end.
   */
  public void accept(byte[] message, int length, int stream, long nowNanos)
      throws MalformedMessageException {
    if (length < Message.HEADER_LENGTH) {
      throw new MalformedMessageException(length, "the message is cut short");
    }
    boolean hasData =
        rehearsal == null || rehearsal.check(message, length, domains.get(Message.domain(message)));
    counts.messages++;
    counts.octets += length;
    if (recent != null && recent.isDuplicate(message, length, nowNanos)) {
      counts.report(Anomaly.DUPLICATE_MESSAGE, 1, origin, () -> "skipped a duplicate datagram");
      return;
    }
    Domain domain = domain(Message.domain(message));
    if (domain == null) {
      counts.report(Anomaly.OVER_LIMIT, 1, origin, () -> "skipped a message: too many domains");
      return;
    }
    int sequence = Message.sequence(message);
    SequenceTracker tracker = domain.sequence(stream);
    SequenceTracker.Position position = tracker.place(sequence, hasData, nowNanos);
    if (rules instanceof SessionRules.Lossy) {
      forgetIfRestarted(domain, position);
    }
    counts.beginnings += tracker.begins(position, sequence) ? 1 : 0;
    // Counted first, so that a sink can tell between which records the gap lies.
    counts.missing(tracker.skippedBy(position, sequence), origin);
    try {
      int records = decoder.decode(message, length, domain, nowNanos);
      counts.missing(-tracker.advance(position, sequence, records, nowNanos), origin);
    } finally {
      batcher.flush();
    }
  }

  /** Gives up on records that have waited too long, and expires what was not refreshed. */
  public void tick(long nowNanos) {
    long holdNanos = Limits.HOLD.toNanos();
    if (rules instanceof SessionRules.Lossy lossy) {
      long lifetimeNanos = lossy.lifetime().toNanos();
      holdNanos = Math.min(holdNanos, lifetimeNanos / 2);
      if (Math.abs(nowNanos - sweptNanos) >= lifetimeNanos / 32) {
        sweptNanos = nowNanos;
        expire(nowNanos - lifetimeNanos);
      }
    }
    decoder.waiting().dropOlderThan(nowNanos - holdNanos);
  }

  /** Counts what still waits as dropped, and discards the session's state. */
  @Override
  public void close() {
    while (decoder.waiting().dropOldest()) {
      // Each is counted as it goes.
    }
    domains.clear();
    quota.close();
    counts.sessions--;
    sink.ended(origin);
  }

  private @Nullable Domain domain(int id) {
    Domain domain = domains.get(id);
    if (domain == null && domains.size() < Limits.MAX_DOMAINS && quota.tryTake(Domain.FOOTPRINT)) {
      domain = new Domain(id, quota);
      domains.put(id, domain);
    }
    return domain;
  }

  /**
   * Old definitions would give new records wrong values, so a folded stream starts afresh at the
   * least doubt. A plain one keeps its templates: many exporters number their messages loosely.
   */
  private void forgetIfRestarted(Domain domain, SequenceTracker.Position position) {
    boolean restarted =
        position == SequenceTracker.Position.RESTART
            || position == SequenceTracker.Position.BEFORE_FIRST;
    if (restarted && domain.isFolded()) {
      counts.report(
          Anomaly.EXPORTER_RESTART,
          1,
          origin,
          () -> "sequence numbers started again, so templates and definitions were forgotten");
      domain.forgetAll();
      decoder.waiting().dropDomain(domain.id);
    }
  }

  private void expire(long beforeNanos) {
    for (Domain domain : domains.values()) {
      int expired = domain.expire(beforeNanos);
      if (expired > 0) {
        counts.report(
            Anomaly.EXPIRED_DEFINITION,
            expired,
            origin,
            () -> "alarm: " + expired + " definitions were not refreshed and have expired");
      }
    }
  }
}
