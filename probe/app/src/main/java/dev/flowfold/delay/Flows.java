package dev.flowfold.delay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The flows that a leg follows. When it is full it keeps the busiest and the latest, so a flow that
 * comes back after it was forgotten is counted afresh.
 */
final class Flows {
  static final int MAX_FLOWS = 1 << 17;

  /** The most flows that are ever shown. */
  static final int BUSIEST = 1000;

  private static final int ROUNDS = 8;

  private final long seed = ThreadLocalRandom.current().nextLong();
  private final @Nullable Flow[] slots = new Flow[2 * MAX_FLOWS];
  private final List<Flow> all = new ArrayList<>();
  private final Compass compass;
  private long made;

  Flows(Compass compass) {
    this.compass = compass;
  }

  /** In the order in which they were first seen. */
  List<Flow> all() {
    return all;
  }

  /** Finds or begins the flow of one more packet. */
  Flow of(long[] words, int at) {
    int hash = (int) FlowWords.hash(words, at, seed);
    int slot = hash & (slots.length - 1);
    Flow flow;
    while ((flow = slots[slot]) != null && !(flow.hash == hash && flow.is(words, at))) {
      slot = (slot + 1) & (slots.length - 1);
    }
    if (flow == null) {
      if (all.size() == MAX_FLOWS) {
        forgetHalf();
      }
      flow = new Flow(words, at, hash, compass);
      place(flow);
      all.add(flow);
      made++;
    }
    flow.weight++;
    flow.round = (int) (made / (MAX_FLOWS / ROUNDS));
    return flow;
  }

  /** The packets of the flow that is that many from the top; no more flows than that have more. */
  long weightAt(int rank) {
    long[] weights = new long[all.size()];
    Arrays.setAll(weights, i -> all.get(i).weight);
    Arrays.sort(weights);
    return weights.length > rank ? weights[weights.length - 1 - rank] : 0;
  }

  private void forgetHalf() {
    long busy = weightAt(BUSIEST);
    int[] rounds = all.stream().mapToInt(flow -> flow.round).sorted().toArray();
    int stale = rounds[rounds.length / 2];
    all.removeIf(flow -> flow.weight <= busy && flow.round <= stale);
    Arrays.fill(slots, null);
    all.forEach(this::place);
  }

  private void place(Flow flow) {
    int slot = flow.hash & (slots.length - 1);
    while (slots[slot] != null) {
      slot = (slot + 1) & (slots.length - 1);
    }
    slots[slot] = flow;
  }
}
