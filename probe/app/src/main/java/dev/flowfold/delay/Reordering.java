package dev.flowfold.delay;

/**
 * Spots the packets that a later one of their flow has overtaken (RFC 4737 section 3.3), given them
 * in the order of arrival. Flows that share a slot displace one another.
 */
final class Reordering {
  private static final int SLOTS = 1 << 18;
  private static final int LATEST_SENT = 1;
  private static final int ITS_ARRIVAL = 2;
  private static final int STRIDE = 3;

  private final long[] slots;
  private final int mask;

  Reordering(Room room) {
    mask = room.table(SLOTS) - 1;
    slots = new long[(mask + 1) * STRIDE];
  }

  long fetch(long flow) {
    return slots[at(flow)];
  }

  /** The flow is given by its hash. */
  boolean isReordered(long flow, long sentNanos, long arrivedNanos) {
    int at = at(flow);
    if (slots[at] == flow && sentNanos <= slots[at + LATEST_SENT]) {
      return sentNanos < slots[at + LATEST_SENT] && arrivedNanos > slots[at + ITS_ARRIVAL];
    }
    slots[at] = flow;
    slots[at + LATEST_SENT] = sentNanos;
    slots[at + ITS_ARRIVAL] = arrivedNanos;
    return false;
  }

  private int at(long flow) {
    return ((int) (flow >>> 32) & mask) * STRIDE;
  }
}
