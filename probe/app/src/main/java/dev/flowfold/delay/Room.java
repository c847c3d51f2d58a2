package dev.flowfold.delay;

/**
 * How the heap is shared out: a third to the windows, a quarter to sorting, a fifth to the legs'
 * tables and an eighth to the queues. A heap of 512 MiB for each leg gives every table its full
 * size.
 */
record Room(int points, long heapOctets) {
  /** Enough for a stream that has been folded twice. */
  private static final int MOST_SORTED = 1 << 17;

  /** A report that is held back, and the new one that comes beside it, with their sort keys. */
  private static final int SORTED_OCTETS = 2 * (Sightings.STRIDE * Long.BYTES + 20);

  private static final int MOST_PAIRS = 1 << 25;
  private static final int PAIR_OCTETS = 112;

  /** The flows, samples, hosts and watch on reordering of one leg. */
  private static final long TABLES_OCTETS = 96 << 20;

  private static final int LEAST_ENTRIES = 1 << 12;

  Room(int points) {
    this(points, Runtime.getRuntime().maxMemory());
  }

  /** How many of a point's reports may be held back for sorting. */
  int sorted() {
    return entries(MOST_SORTED, heapOctets / 4 / points / SORTED_OCTETS);
  }

  long queueOctets() {
    return heapOctets / 8 / points;
  }

  /** How many packets a leg's window may have. */
  int pairs() {
    return entries(MOST_PAIRS, heapOctets / 3 / (points - 1) / PAIR_OCTETS);
  }

  /** The size of one of a leg's tables, given its full size. */
  int table(int fullEntries) {
    return entries(
        fullEntries, fullEntries * ((heapOctets / 5 / (points - 1)) >> 10) / (TABLES_OCTETS >> 10));
  }

  private static int entries(int most, long affordable) {
    return (int) Long.highestOneBit(Math.max(LEAST_ENTRIES, Math.min(most, affordable)));
  }
}
