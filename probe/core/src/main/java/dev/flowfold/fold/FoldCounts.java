package dev.flowfold.fold;

/** What folding has done, over any number of sessions. One thread writes it. */
public final class FoldCounts {
  long definitions;
  long repeatedDefinitions;
  long withdrawals;
  long narrowingOctets;
  int idsInUse;

  /** Adds the counts of a session that is over. */
  public void add(FoldCounts other) {
    definitions += other.definitions;
    repeatedDefinitions += other.repeatedDefinitions;
    withdrawals += other.withdrawals;
    narrowingOctets += other.narrowingOctets;
  }

  public long definitions() {
    return definitions;
  }

  /** Further copies of definitions, on a lossy transport. */
  public long repeatedDefinitions() {
    return repeatedDefinitions;
  }

  public long withdrawals() {
    return withdrawals;
  }

  /** Octets that narrower integers save, were nothing behind an id. */
  public long narrowingOctets() {
    return narrowingOctets;
  }

  public int idsInUse() {
    return idsInUse;
  }
}
