package dev.flowfold.delay;

/** The two ways along a leg. */
public enum Direction {
  /** From its first point to its second. */
  ONWARD(Pairs.FIRST, 1),
  BACK(Pairs.SECOND, -1);

  /** The side that sees a packet first. */
  final int upstream;

  /** What turns the second point's time less the first's into the time on the way. */
  final int sign;

  Direction(int upstream, int sign) {
    this.upstream = upstream;
    this.sign = sign;
  }

  Direction opposite() {
    return this == ONWARD ? BACK : ONWARD;
  }
}
