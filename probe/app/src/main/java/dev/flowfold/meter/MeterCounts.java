package dev.flowfold.meter;

import dev.flowfold.packet.Verdict;

/** What the meter has seen and made. The meter's thread writes it. */
public final class MeterCounts {
  private final long[] verdicts = new long[Verdict.values().length];
  long octets;
  long records;
  long evictedFlows;
  long unmatchedFragments;
  long shortDigests;

  public long frames() {
    long total = 0;
    for (long count : verdicts) {
      total += count;
    }
    return total;
  }

  @SuppressWarnings("EnumOrdinal") // This is counted for every frame.
  public long frames(Verdict verdict) {
    return verdicts[verdict.ordinal()];
  }

  /** The IP octets of the metered packets. */
  public long octets() {
    return octets;
  }

  public long records() {
    return records;
  }

  /** Flows exported early because the cache was full. */
  public long evictedFlows() {
    return evictedFlows;
  }

  /** Later fragments metered without ports, because their first fragment never came. */
  public long unmatchedFragments() {
    return unmatchedFragments;
  }

  /** Packets captured too short for their whole digest. */
  public long shortDigests() {
    return shortDigests;
  }

  @SuppressWarnings("EnumOrdinal") // This is counted for every frame.
  void count(Verdict verdict) {
    verdicts[verdict.ordinal()]++;
  }
}
