package dev.flowfold.delay;

/** One packet on one leg. */
public final class Outcome {
  final int leg;
  Fate fate = Fate.PAIRED;
  long[] words = new long[0];
  int flowAt;
  long digest;
  long length;

  /** At the leg's first point; or at the second, if only that saw it. */
  long timeNanos;

  /** The time at the second point less that at the first, if it is paired. */
  long delayNanos;

  Outcome(int leg) {
    this.leg = leg;
  }

  public int leg() {
    return leg;
  }

  public long digest() {
    return digest;
  }

  public long timeNanos() {
    return timeNanos;
  }

  /** Makes it that of an entry of the {@link Pairs}, with the time at that side. */
  @SuppressWarnings("ReferenceEquality") // Storing a reference costs more than comparing it.
  void point(long[] page, int at, int side) {
    if (words != page) {
      words = page;
    }
    flowAt = at + Pairs.FLOW;
    digest = page[at + Pairs.DIGEST];
    length = (int) page[at + Pairs.LENGTH];
    timeNanos = page[at + side];
  }
}
