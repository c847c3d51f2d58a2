package dev.flowfold.meter;

/**
 * Hands packets to the flow cache a few dozen at a time. Each packet needs a slot of the index,
 * then its flow, and at times that flow's neighbours in a list; fetching them stage by stage for
 * many packets lets the misses overlap, where one packet at a time would wait for every one.
 */
final class FlowLookahead implements Recorder {
  private static final int PACKETS = 64;

  private final long[][] packets = new long[PACKETS][Words.LENGTH];
  private final int[] hashes = new int[PACKETS];
  private final int[] guesses = new int[PACKETS];
  private final int[] moving = new int[PACKETS];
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
    fetched = fetchSlots() + fetchFlows() + fetchNeighbours();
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
    for (int i = 0; i < count; i++) {
      guesses[i] = index.guess(hashes[i]);
    }
    long sum = 0;
    for (int i = 0; flows.size() > 0 && i < count; i++) {
      sum += flows.fetch(Math.max(0, guesses[i]));
    }
    return sum;
  }

  private long fetchNeighbours() {
    int movers = 0;
    for (int i = 0; i < count; i++) {
      moving[movers] = guesses[i];
      movers += guesses[i] != Slab.NONE && cache.moves(guesses[i], packets[i][Words.START]) ? 1 : 0;
    }
    long sum = 0;
    for (int i = 0; i < movers; i++) {
      sum += cache.fetchNeighbours(moving[i]);
    }
    return sum;
  }
}
