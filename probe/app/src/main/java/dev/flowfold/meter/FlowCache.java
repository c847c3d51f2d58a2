package dev.flowfold.meter;

import java.time.Duration;

/**
 * The open flows. Flows leave in the order of lists that follow the packets, never in the order of
 * the hash table, so the records do not depend on its seed.
 */
final class FlowCache {
  /** How long a closed TCP connection stays, for the last acknowledgement and repeated FINs. */
  static final Duration LINGER = Duration.ofSeconds(1);

  private static final int LARGE_CACHE = 1 << 16;

  // The values of flowEndReason.
  private static final int STILL_OPEN = 0;
  private static final int IDLE_TIMEOUT = 1;
  private static final int ACTIVE_TIMEOUT = 2;
  private static final int END_OF_FLOW = 3;
  private static final int FORCED_END = 4;
  private static final int LACK_OF_RESOURCES = 5;

  private static final int FIN = 0x01;
  private static final int SYN = 0x02;
  private static final int RST = 0x04;
  private static final int ACK = 0x10;
  private static final int REVERSE_FIN = FIN << Words.REVERSE_FLAGS_SHIFT;

  private final Slab flows;
  private final KeyIndex index;
  private final Chain open;
  private final Chain closed;
  private final Chain byAge;
  private final RecordBatches records;
  private final MeterCounts counts;
  private final boolean biflows;
  private final boolean followsConnections;
  private final long activeNanos;
  private final long idleNanos;
  private final long lingerNanos;
  private final int maxFlows;

  /**
   * Moving a flow in its list costs more than all else that a packet does. So in a large cache that
   * is less than half full, a flow moves only once in a tick, at most a quarter of a second.
   */
  private final int tickShift;

  private final int exactFrom;
  private long sweptNanos;

  FlowCache(MeterOptions options, RecordBatches records, MeterCounts counts) {
    this.records = records;
    this.counts = counts;
    biflows = options.records().kind() == RecordKind.BIFLOWS;
    followsConnections = options.records().followsConnections();
    activeNanos = options.cache().activeTimeout().toNanos();
    idleNanos = options.cache().idleTimeout().toNanos();
    lingerNanos = Math.min(idleNanos, LINGER.toNanos());
    maxFlows = options.cache().maxFlows();
    counts.maxFlows = maxFlows;
    tickShift = Long.numberOfTrailingZeros(Long.highestOneBit(lingerNanos / 4 | 1));
    exactFrom = maxFlows < LARGE_CACHE ? 0 : maxFlows / 2;
    flows = new Slab(options.records().wordCount());
    index = new KeyIndex(flows, options.records().keyMask());
    open = new Chain(flows, Words.BY_RECENCY);
    closed = new Chain(flows, Words.BY_RECENCY);
    byAge = new Chain(flows, Words.BY_AGE);
  }

  KeyIndex index() {
    return index;
  }

  Slab flows() {
    return flows;
  }

  /** Counts a packet, given the hash of its key. */
  void observe(long[] packet, int hash) {
    int flags = (int) packet[Words.STATE];
    int flow = index.find(packet, hash);
    boolean reversed = false;
    if (flow == Slab.NONE && biflows) {
      flow = findOpposite(packet);
      reversed = true;
    }
    if (flow != Slab.NONE && endsBefore(flow, packet[Words.START], flags)) {
      flow = Slab.NONE;
    }
    if (flow == Slab.NONE) {
      flow = begin(packet, hash, flags);
    } else {
      add(flow, packet, reversed);
    }
    if ((flags & (FIN | RST)) != 0 && followsConnections) {
      closeIfFinished(flow, packet);
    }
  }

  void expire(long nowNanos) {
    sweptNanos = nowNanos;
    expire(closed, nowNanos);
    expire(open, nowNanos);
    expire(byAge, nowNanos);
  }

  void exportAll() {
    while (byAge.first() != Slab.NONE) {
      int due = dueReason(byAge.first(), sweptNanos);
      export(byAge.first(), due == STILL_OPEN ? FORCED_END : due);
    }
  }

  private void expire(Chain chain, long nowNanos) {
    for (int flow = chain.first(); flow != Slab.NONE; flow = chain.first()) {
      int reason = dueReason(flow, nowNanos);
      if (reason == STILL_OPEN) {
        return;
      }
      export(flow, reason);
    }
  }

  /** Exports a flow that a packet at that time, with those flags, can no longer belong to. */
  private boolean endsBefore(int flow, long timeNanos, int flags) {
    int reason = dueReason(flow, timeNanos);
    boolean opens = (flags & (biflows ? SYN | ACK : SYN)) == SYN;
    if (reason == STILL_OPEN && opens && hasEnded(flow)) {
      reason = END_OF_FLOW;
    }
    if (reason != STILL_OPEN) {
      export(flow, reason);
    }
    return reason != STILL_OPEN;
  }

  /** Which timeout has passed, or passed first. A clock that steps far back ends a flow too. */
  private int dueReason(int flow, long nowNanos) {
    long[] page = flows.page(flow);
    int at = flows.offset(flow);
    long quietNanos = (page[at + Words.STATE] & Words.CLOSED) == 0 ? idleNanos : lingerNanos;
    long pastIdle = nowNanos - page[at + Words.END] - quietNanos;
    long pastActive = nowNanos - page[at + Words.START] - activeNanos;
    if (pastIdle >= 0 || pastActive >= 0) {
      return pastIdle >= pastActive ? IDLE_TIMEOUT : ACTIVE_TIMEOUT;
    }
    return page[at + Words.START] - nowNanos > idleNanos ? IDLE_TIMEOUT : STILL_OPEN;
  }

  private int begin(long[] packet, int hash, int flags) {
    if (flows.size() == maxFlows) {
      counts.evictedFlows++;
      export(stalest(), LACK_OF_RESOURCES);
    }
    // The source of a biflow is whoever opened it, and that is not the sender of a SYN-ACK.
    boolean answers = biflows && (flags & (SYN | ACK)) == (SYN | ACK);
    if (answers) {
      Words.reverse(packet);
    }
    int flow = flows.add(packet);
    counts.openFlows = flows.size();
    index.add(flow, answers ? index.hash(packet, 0) : hash);
    open.append(flow);
    byAge.append(flow);
    if (answers) {
      flows.set(flow, Words.PACKETS, 0);
      flows.set(flow, Words.OCTETS, 0);
      flows.set(flow, Words.STATE, 0);
      add(flow, packet, true);
    }
    return flow;
  }

  private void add(int flow, long[] packet, boolean reversed) {
    long[] page = flows.page(flow);
    int at = flows.offset(flow);
    boolean moved = (page[at + Words.END] ^ packet[Words.START]) >>> tickShift != 0;
    page[at + Words.START] = Math.min(page[at + Words.START], packet[Words.START]);
    page[at + Words.END] = Math.max(page[at + Words.END], packet[Words.START]);
    if (reversed) {
      page[at + Words.REVERSE_PACKETS]++;
      page[at + Words.REVERSE_OCTETS] += packet[Words.OCTETS];
      page[at + Words.STATE] |= packet[Words.STATE] << Words.REVERSE_FLAGS_SHIFT;
    } else {
      if (page[at + Words.PACKETS]++ == 0) {
        System.arraycopy(
            packet, Words.FIRST_HEADER, page, at + Words.FIRST_HEADER, Words.HEADER_COUNT);
      }
      page[at + Words.OCTETS] += packet[Words.OCTETS];
      page[at + Words.STATE] |= packet[Words.STATE];
    }
    for (int word = Words.LENGTHS; word < flows.stride(); word++) {
      page[at + word] = Words.widen(page[at + word], packet[word]);
    }
    if (moved || flows.size() >= exactFrom) {
      ((page[at + Words.STATE] & Words.CLOSED) == 0 ? open : closed).moveToEnd(flow);
    }
  }

  /** A connection is over at a RST, or at a FIN from each side that can be seen. */
  private void closeIfFinished(int flow, long[] packet) {
    boolean reset = (packet[Words.STATE] & RST) != 0;
    if (biflows) {
      long state = flows.get(flow, Words.STATE);
      boolean forwardDone = (state & FIN) != 0 || flows.get(flow, Words.PACKETS) == 0;
      boolean reverseDone =
          (state & REVERSE_FIN) != 0 || flows.get(flow, Words.REVERSE_PACKETS) == 0;
      if (reset || (forwardDone && reverseDone)) {
        close(flow);
      }
      return;
    }
    int opposite = findOpposite(packet);
    if (opposite == Slab.NONE) {
      close(flow);
    } else if (reset || hasEnded(opposite)) {
      close(opposite);
      close(flow);
    }
  }

  private int findOpposite(long[] packet) {
    Words.reverse(packet);
    int flow = index.find(packet, index.hash(packet, 0));
    Words.reverse(packet);
    return flow;
  }

  private void close(int flow) {
    long state = flows.get(flow, Words.STATE);
    if ((state & Words.CLOSED) == 0) {
      flows.set(flow, Words.STATE, state | Words.CLOSED);
      open.remove(flow);
      closed.append(flow);
    }
  }

  /** One direction has ended with its own FIN, although it may go on acknowledging. */
  private boolean hasEnded(int flow) {
    long ending = followsConnections && !biflows ? Words.CLOSED | FIN : Words.CLOSED;
    return (flows.get(flow, Words.STATE) & ending) != 0;
  }

  private int stalest() {
    int a = closed.first();
    int b = open.first();
    if (a == Slab.NONE || b == Slab.NONE) {
      return a == Slab.NONE ? b : a;
    }
    return flows.get(a, Words.END) <= flows.get(b, Words.END) ? a : b;
  }

  private void export(int flow, int cause) {
    long state = flows.get(flow, Words.STATE);
    long reason = hasEnded(flow) ? END_OF_FLOW : cause;
    flows.set(flow, Words.STATE, state | reason << Words.END_REASON_SHIFT);
    records.add(flows.page(flow), flows.offset(flow));
    ((state & Words.CLOSED) == 0 ? open : closed).remove(flow);
    byAge.remove(flow);
    index.remove(flow);
    flows.remove(flow);
    counts.openFlows = flows.size();
  }
}
