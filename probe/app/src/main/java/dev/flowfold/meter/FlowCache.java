package dev.flowfold.meter;

import dev.flowfold.ipfix.Times;
import java.time.Duration;
import java.util.function.IntPredicate;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The open flows. Flows leave in the order of lists that follow the packets, never in the order of
 * the hash table, so the records do not depend on its seed.
 */
final class FlowCache implements Residents {
  /** How long a closed TCP connection stays, for the last acknowledgement and repeated FINs. */
  static final Duration LINGER = Duration.ofSeconds(1);

  private static final int LARGE_CACHE = 1 << 16;
  private static final int LEAVERS = 32;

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
  private final boolean exportsWhenFull;
  private final Admission.@Nullable Gate gate;
  private final @Nullable Victims victims;
  private final @Nullable LongUnaryOperator cuts;

  /**
   * Moving a flow in its list costs more than all else that a packet does. So in a large cache that
   * is less than half full, a flow moves only once in a tick, at most a quarter of a second.
   */
  private final int tickShift;

  private final int exactFrom;
  private long sweptNanos;

  /** How many more flows can leave before those that follow must be fetched. */
  private int fetchedLeavers;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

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
    CacheOptions cache = options.cache();
    Admission admission = cache.admission();
    gate = admission == null ? null : admission.rule.start(options, this);
    victims = cache.whenFull().discardsFlows() ? new Victims(cache.whenFull(), this) : null;
    exportsWhenFull = cache.whenFull().choice() == WhenFull.Choice.EXPORT_STALEST;
    cuts = cache.cuts();
  }

  @Override
  public int size() {
    return flows.size();
  }

  @Override
  public long packets(int flow) {
    return flows.get(flow, Words.PACKETS) + (biflows ? flows.get(flow, Words.REVERSE_PACKETS) : 0);
  }

  @Override
  public long octets(int flow) {
    return flows.get(flow, Words.OCTETS) + (biflows ? flows.get(flow, Words.REVERSE_OCTETS) : 0);
  }

  @Override
  public long lastNanos(int flow) {
    return flows.get(flow, Words.END);
  }

  @Override
  public void discardIf(IntPredicate test) {
    for (int flow = byAge.first(), next; flow != Slab.NONE; flow = next) {
      next = byAge.next(flow);
      if (test.test(flow)) {
        discard(flow);
      }
    }
  }

  KeyIndex index() {
    return index;
  }

  Slab flows() {
    return flows;
  }

  /** Whether a packet at that time moves a flow to the end of its list. */
  boolean moves(int flow, long timeNanos) {
    return (flows.get(flow, Words.END) ^ timeNanos) >>> tickShift != 0 || flows.size() >= exactFrom;
  }

  long fetchNeighbours(int flow) {
    return open.fetchNeighbours(flow);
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
    boolean opens = flow == Slab.NONE;
    if (!opens) {
      if (cuts != null) {
        cutIfDue(flow, packet[Words.START], cuts);
      }
      add(flow, packet, reversed);
    } else if ((gate == null || gate.admits(packet))
        && (flows.size() < maxFlows || makeRoom(packet[Words.START]))) {
      flow = begin(packet, hash, flags);
    } else {
      long millis = packet[Words.START] / Times.NANOS_PER_MILLI;
      counts.unadmitted.add(0, 1, packet[Words.OCTETS]);
      counts.unadmitted.date(millis, millis, millis);
      return;
    }
    if ((flags & (FIN | RST)) != 0 && followsConnections) {
      closeIfFinished(flow, packet);
    }
    if (gate != null) {
      gate.counted(flow, opens, packet[Words.START]);
    }
  }

  void expire(long nowNanos) {
    sweptNanos = nowNanos;
    expire(closed, nowNanos);
    expire(open, nowNanos);
    expire(byAge, nowNanos);
  }

  /** Exports every flow, and is the last call: the lists and the index are left as they are. */
  void exportAll() {
    for (int flow = byAge.first(); flow != Slab.NONE; flow = byAge.next(flow)) {
      int due = dueReason(flow, sweptNanos);
      account(flow, due == STILL_OPEN ? FORCED_END : due);
      counts.openFlows--;
    }
  }

  private void expire(Chain chain, long nowNanos) {
    for (int flow = chain.first(); flow != Slab.NONE; flow = chain.first()) {
      int reason = dueReason(flow, nowNanos);
      if (reason == STILL_OPEN) {
        return;
      }
      fetchLeavers(chain);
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

  /** Returns whether there is now room for one more flow. */
  private boolean makeRoom(long nowNanos) {
    if (exportsWhenFull) {
      counts.evictedFlows++;
      int stalest = stalest();
      fetchLeavers(stalest == open.first() ? open : closed);
      export(stalest, LACK_OF_RESOURCES);
      return true;
    }
    int victim = victims == null ? Slab.NONE : victims.choose(nowNanos);
    if (victim != Slab.NONE) {
      discard(victim);
    }
    return victim != Slab.NONE;
  }

  /** Exports what a flow has so far, if its next packet lies in another interval. */
  private void cutIfDue(int flow, long nowNanos, LongUnaryOperator intervals) {
    if (intervals.applyAsLong(nowNanos / Times.NANOS_PER_MILLI)
        == intervals.applyAsLong(lastNanos(flow) / Times.NANOS_PER_MILLI)) {
      return;
    }
    long state = flows.get(flow, Words.STATE);
    record(flow, ACTIVE_TIMEOUT, false);
    counts.openedFlows++;
    flows.set(flow, Words.STATE, (state & (Words.CLOSED | FIN | REVERSE_FIN)) | Words.CUT);
    flows.set(flow, Words.END, nowNanos);
    flows.set(flow, Words.PACKETS, 0);
    flows.set(flow, Words.OCTETS, 0);
    if (biflows) {
      flows.set(flow, Words.REVERSE_PACKETS, 0);
      flows.set(flow, Words.REVERSE_OCTETS, 0);
    }
    for (int word = Words.LENGTHS; word < flows.stride(); word++) {
      flows.set(flow, word, Words.NO_EXTREMES);
    }
    ((state & Words.CLOSED) == 0 ? open : closed).moveToEnd(flow);
  }

  private int begin(long[] packet, int hash, int flags) {
    counts.openedFlows++;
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
    if (victims != null) {
      victims.add(flow);
    }
    return flow;
  }

  private void add(int flow, long[] packet, boolean reversed) {
    long[] page = flows.page(flow);
    int at = flows.offset(flow);
    boolean moves = moves(flow, packet[Words.START]);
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
    if (moves) {
      ((page[at + Words.STATE] & Words.CLOSED) == 0 ? open : closed).moveToEnd(flow);
    }
  }

  /** A connection is over at a RST, or at a FIN from each side that can be seen. */
  private void closeIfFinished(int flow, long[] packet) {
    boolean reset = (packet[Words.STATE] & RST) != 0;
    if (biflows) {
      long state = flows.get(flow, Words.STATE);
      boolean whole = (state & Words.CUT) == 0;
      boolean forwardDone = (state & FIN) != 0 || (whole && flows.get(flow, Words.PACKETS) == 0);
      boolean reverseDone =
          (state & REVERSE_FIN) != 0 || (whole && flows.get(flow, Words.REVERSE_PACKETS) == 0);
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

  /** A flow that leaves misses the processor's cache several times, which can overlap for many. */
  private void fetchLeavers(Chain chain) {
    if (--fetchedLeavers > 0) {
      return;
    }
    long sum = 0;
    for (int flow = chain.first();
        flow != Slab.NONE && fetchedLeavers++ < LEAVERS;
        flow = chain.next(flow)) {
      sum +=
          flows.fetch(flow)
              + byAge.fetchNeighbours(flow)
              + index.homeSlot(index.hash(flows.page(flow), flows.offset(flow)));
    }
    fetched = sum;
  }

  private void export(int flow, int cause) {
    account(flow, cause);
    remove(flow);
  }

  private void account(int flow, int cause) {
    if (gate == null || gate.reports(flow)) {
      record(flow, hasEnded(flow) ? END_OF_FLOW : cause, true);
    } else {
      countDiscarded(flow);
    }
  }

  private void record(int flow, long reason, boolean last) {
    long state = flows.get(flow, Words.STATE);
    long piece =
        ((state & Words.CUT) == 0 ? 1L << Words.FIRST_PIECE_SHIFT : 0)
            | (last ? 1L << Words.LAST_PIECE_SHIFT : 0);
    flows.set(flow, Words.STATE, state | piece | reason << Words.END_REASON_SHIFT);
    records.add(flows.page(flow), flows.offset(flow), packets(flow), octets(flow));
  }

  private void discard(int flow) {
    countDiscarded(flow);
    remove(flow);
  }

  private void countDiscarded(int flow) {
    counts.discarded.add(1, packets(flow), octets(flow));
    counts.discarded.date(
        flows.get(flow, Words.START) / Times.NANOS_PER_MILLI,
        lastNanos(flow) / Times.NANOS_PER_MILLI,
        Math.max(sweptNanos, lastNanos(flow)) / Times.NANOS_PER_MILLI);
  }

  private void remove(int flow) {
    if (victims != null) {
      victims.remove(flow);
    }
    ((flows.get(flow, Words.STATE) & Words.CLOSED) == 0 ? open : closed).remove(flow);
    byAge.remove(flow);
    index.remove(flow);
    flows.remove(flow);
    counts.openFlows = flows.size();
  }
}
