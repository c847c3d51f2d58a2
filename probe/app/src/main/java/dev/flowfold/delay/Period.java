package dev.flowfold.delay;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** What a leg saw in one interval, or in the whole run. */
public final class Period {
  /** A flow, and its packets in the period. */
  public record Share(Flow flow, Tally tally) {}

  private final Tally[] directions = {new Tally(), new Tally()};
  private final long[] fates = new long[Fate.values().length];
  private final List<Flow> flows;
  private final boolean whole;
  long startNanos;
  long endNanos;

  Period(List<Flow> flows, boolean whole) {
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
  public List<Share> busiest(int most) {
    return shares()
        .sorted(Comparator.comparingLong(share -> -share.tally.packets - share.tally.lost))
        .limit(Math.min(most, Flows.BUSIEST))
        .toList();
  }

  Stream<Share> shares() {
    return flows.stream()
        .map(flow -> new Share(flow, whole ? flow.total : requireNonNull(flow.period)))
        .filter(share -> share.tally.packets + share.tally.lost > 0);
  }

  List<Flow> flows() {
    return flows;
  }

  @SuppressWarnings("EnumOrdinal") // This is counted for every packet.
  void add(Fate fate) {
    fates[fate.ordinal()]++;
  }
}
