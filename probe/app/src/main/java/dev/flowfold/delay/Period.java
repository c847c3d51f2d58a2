package dev.flowfold.delay;

import java.util.List;

/** What a leg saw in one interval, or in the whole run. */
public final class Period {

  private final Tally[] directions = {new Tally(), new Tally()};
  private final long[] fates = new long[Fate.values().length];
  final FlowTable flows;
  private final boolean whole;
  long startNanos;
  long endNanos;

  Period(FlowTable flows, boolean whole) {
    this.flows = flows;
    this.whole = whole;
  }

  public boolean isWhole() {
    return whole;
  }

  public long startNanos() {
    return startNanos;
  }

  public long endNanos() {
    return endNanos;
  }

  public Tally of(Direction direction) {
    return directions[direction.upstream];
  }

  @SuppressWarnings("EnumOrdinal") // This is counted for every packet.
  public long count(Fate fate) {
    return fates[fate.ordinal()];
  }

  /** The flows with the most packets, those first. */
  public List<Flow> busiest(int most) {
    return flows.busiest(Math.min(most, FlowTable.BUSIEST));
  }

  @SuppressWarnings("EnumOrdinal") // This is counted for every packet.
  void add(Fate fate) {
    fates[fate.ordinal()]++;
  }
}
