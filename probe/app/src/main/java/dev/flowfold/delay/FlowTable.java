package dev.flowfold.delay;

import dev.flowfold.ipfix.HashIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * The flows of a period, in rows of longs: there are too many, too briefly, to be objects. Their
 * percentiles come from one uniform sample of all their packets, which is every packet up to a
 * million.
 */
final class FlowTable {
  private static final int MAX_FLOWS = 1 << 17;

  /** The most flows that are ever shown. */
  static final int BUSIEST = 1000;

  private static final int MAX_SAMPLE = 1 << 20;

  // A row begins with the flow's words.
  private static final int SERIAL = FlowWords.COUNT;
  private static final int PACKETS = SERIAL + 1;
  private static final int LOST = SERIAL + 2;
  private static final int REORDERED = SERIAL + 3;
  private static final int LEAST = SERIAL + 4;
  private static final int GREATEST = SERIAL + 5;
  private static final int SUM = SERIAL + 6;
  private static final int STEPS = SERIAL + 7;
  private static final int LAST_DELAY = SERIAL + 8;
  private static final int LAST_USE = SERIAL + 9;
  private static final int SIGN = SERIAL + 10;
  private static final int STRIDE = SERIAL + 11;

  private final long seed;
  private final int maxFlows;
  private final int maxSample;
  private long[] rows = new long[16 * STRIDE];

  /** Its entries are where the rows start. */
  private final HashIndex index = new HashIndex();

  /** A flow's serial number, then a delay. */
  private long[] sample = new long[32];

  private int size;
  private long serials;
  private long uses;
  private long packets;

  FlowTable(long seed, Room room) {
    this.maxFlows = room.table(MAX_FLOWS);
    this.maxSample = room.table(MAX_SAMPLE);
    this.seed = seed;
  }

  boolean isFull() {
    return size == maxFlows;
  }

  int hash(long[] words, int at) {
    return (int) FlowWords.hash(words, at, seed);
  }

  /** Reads the slot at which a search begins, or the row that it leads to. */
  long fetch(int hash, boolean row) {
    int at = index.fetch(hash);
    return !row || at == HashIndex.NONE ? at : rows[at] + rows[at + LEAST] + rows[at + SIGN];
  }

  /** Returns the size of the step from the flow's last delay, or -1 for its first. */
  long paired(long[] words, int at, int hash, Direction direction, long delay, boolean reordered) {
    int row = rowOf(words, at, hash, direction);
    boolean first = rows[row + PACKETS]++ == 0;
    long step = first ? -1 : Math.abs(delay - rows[row + LAST_DELAY]);
    rows[row + REORDERED] += reordered ? 1 : 0;
    rows[row + LEAST] = first ? delay : Math.min(rows[row + LEAST], delay);
    rows[row + GREATEST] = first ? delay : Math.max(rows[row + GREATEST], delay);
    rows[row + SUM] += delay;
    rows[row + STEPS] += Math.max(0, step);
    rows[row + LAST_DELAY] = delay;
    long place = ++packets <= maxSample ? packets - 1 : Tally.draw(packets, packets);
    if (place < maxSample) {
      if (2 * place == sample.length) {
        sample = Arrays.copyOf(sample, 2 * sample.length);
      }
      sample[2 * (int) place] = rows[row + SERIAL];
      sample[2 * (int) place + 1] = delay;
    }
    return step;
  }

  void lost(long[] words, int at, int hash, Direction direction) {
    int row = rowOf(words, at, hash, direction);
    rows[row + LOST]++;
  }

  /** In the order in which they began, and without percentiles. */
  Stream<Flow> all() {
    return starts().mapToObj(this::flow);
  }

  List<Flow> busiest(int most) {
    long least = weightAt(most);
    Long2ObjectHashMap<Flow> bySerial = new Long2ObjectHashMap<>();
    List<Flow> flows = new ArrayList<>();
    starts()
        .filter(row -> weight(row) >= least)
        .boxed()
        .sorted(Comparator.comparingLong(row -> -weight(row)))
        .limit(most)
        .forEach(
            row -> {
              Flow flow = flow(row);
              flows.add(flow);
              bySerial.put(rows[row + SERIAL], flow);
            });
    for (int i = 0; most > 0 && i < Math.min(packets, maxSample); i++) {
      Flow flow = bySerial.get(sample[2 * i]);
      if (flow != null) {
        flow.tally().keep(sample[2 * i + 1]);
      }
    }
    return flows;
  }

  void clear() {
    index.clear();
    size = 0;
    packets = 0;
  }

  private IntStream starts() {
    return IntStream.range(0, size).map(number -> number * STRIDE);
  }

  private long weight(int row) {
    return rows[row + PACKETS] + rows[row + LOST];
  }

  /** No more flows than that have more packets than this. */
  private long weightAt(int rank) {
    long[] weights = starts().mapToLong(this::weight).sorted().toArray();
    return weights.length > rank ? weights[weights.length - 1 - rank] : 0;
  }

  private Flow flow(int row) {
    Tally tally = new Tally();
    tally.packets = rows[row + PACKETS];
    tally.lost = rows[row + LOST];
    tally.reordered = rows[row + REORDERED];
    tally.least = rows[row + LEAST];
    tally.greatest = rows[row + GREATEST];
    tally.sum = (double) rows[row + SUM];
    tally.steps = (double) rows[row + STEPS];
    tally.stepCount = Math.max(0, tally.packets - 1);
    return new Flow(
        Arrays.copyOfRange(rows, row, row + FlowWords.COUNT),
        rows[row + SIGN] > 0 ? Direction.ONWARD : Direction.BACK,
        tally);
  }

  private int rowOf(long[] words, int at, int hash, Direction direction) {
    int slot = index.first(hash);
    while (slot != HashIndex.NONE && !FlowWords.isSame(rows, index.entry(slot), words, at)) {
      slot = index.next(slot);
    }
    int row = slot != HashIndex.NONE ? index.entry(slot) : begin(words, at, hash);
    rows[row + LAST_USE] = ++uses;
    rows[row + SIGN] = direction.sign;
    return row;
  }

  private int begin(long[] words, int at, int hash) {
    if (isFull()) {
      forgetHalf();
    } else if (size * STRIDE == rows.length) {
      rows = Arrays.copyOf(rows, 2 * rows.length);
    }
    int row = size++ * STRIDE;
    System.arraycopy(words, at, rows, row, FlowWords.COUNT);
    Arrays.fill(rows, row + SERIAL, row + STRIDE, 0);
    rows[row + SERIAL] = ++serials;
    index.add(row, hash);
    return row;
  }

  /** The busiest and the latest stay. A flow that comes back is counted afresh. */
  private void forgetHalf() {
    long busy = weightAt(BUSIEST);
    long[] some =
        starts()
            .filter(row -> row % (61 * STRIDE) == 0)
            .mapToLong(row -> rows[row + LAST_USE])
            .sorted()
            .toArray();
    long stale = some[some.length / 2];
    index.clear();
    int end = size * STRIDE;
    size = 0;
    for (int row = 0; row < end; row += STRIDE) {
      if (weight(row) > busy || rows[row + LAST_USE] > stale) {
        System.arraycopy(rows, row, rows, size * STRIDE, STRIDE);
        index.add(size++ * STRIDE, hash(rows, row));
      }
    }
  }
}
