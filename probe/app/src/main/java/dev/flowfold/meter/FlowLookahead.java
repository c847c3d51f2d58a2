package dev.flowfold.meter;

/**
 * Hands packets to the flow cache a few dozen at a time. Each packet needs a slot of the index and
 * then its flow; fetching them stage by stage for many packets lets the misses overlap, where one
 * packet at a time would wait for every one.
 */
final class FlowLookahead implements Recorder {
  private static final int PACKETS = 64;

  private final long[][] packets = new long[PACKETS][Words.LENGTH];
  private final int[] hashes = new int[PACKETS];
  private final FlowCache cache;
  private final KeyIndex index;
  private final Slab flows;
  private int count;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  FlowLookahead(FlowCache cache) {
    this.cache = cache;
    this.index = cache.index();
    this.flows = cache.flows();
  }

  @Override
  public void observe(long[] packet) {
    System.arraycopy(packet, 0, packets[count], 0, flows.stride());
    hashes[count] = index.hash(packet, 0);
    if (++count == PACKETS) {
      drain();
    }
  }

  @Override
  public void advance(long nowNanos) {
    drain();
    cache.expire(nowNanos);
  }

  @Override
  public void finish() {
    drain();
    cache.exportAll();
  }

  private void drain() {
    fetched = fetchSlots() + fetchFlows();
    for (int i = 0; i < count; i++) {
      cache.observe(packets[i], hashes[i]);
    }
    count = 0;
  }

  private long fetchSlots() {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += index.homeSlot(hashes[i]);
    }
    return sum;
  }

  private long fetchFlows() {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      int flow = index.guess(hashes[i]);
      if (flow != Slab.NONE) {
        sum +=
            flows.get(flow, Words.START)
                + flows.get(flow, Words.SOURCE_LOW)
                + flows.get(flow, Words.NETWORK);
      }
    }
    return sum;
  }
}
