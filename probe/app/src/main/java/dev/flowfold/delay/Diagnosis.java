package dev.flowfold.delay;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Times;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** Says what looks wrong with a leg: its clocks, or whatever keeps its reports from pairing. */
final class Diagnosis {
  private static final int ETHERNET_MTU = 1500;

  private final Leg leg;
  private final Point first;
  private final Point second;
  private final long windowNanos;
  private final List<String> reasons = new ArrayList<>();

  Diagnosis(Leg leg, long windowNanos) {
    this.leg = leg;
    this.first = leg.from(Direction.ONWARD);
    this.second = leg.to(Direction.ONWARD);
    this.windowNanos = windowNanos;
  }

  List<String> warnings() {
    Period whole = leg.ledger().whole();
    String both = first.letter() + " and " + second.letter();
    long paired = whole.count(Fate.PAIRED);
    if (whole.count(Fate.LATE) > paired / 100) {
      return List.of(
          "some reports of "
              + both
              + " came too late, or too far out of order, to be paired; lengthen --lateness or"
              + " --window");
    }
    if (paired == 0) {
      explainNothing();
      return reasons.stream()
          .map(reason -> "no packet was paired between " + both + ": " + reason)
          .toList();
    }
    if (100 * (whole.count(Fate.LOST) + whole.count(Fate.MISSED) + whole.count(Fate.ELSEWHERE))
        > paired) {
      times();
      selectors();
      merging();
      reasons.replaceAll(reason -> "the loss between " + both + " may not be real: " + reason);
    }
    clocks(whole, both);
    long tick = Math.max(first.traits.tickNanos, second.traits.tickNanos);
    if (tick >= Times.NANOS_PER_MILLI
        && Math.min(whole.of(Direction.ONWARD).least, whole.of(Direction.BACK).least) < 2 * tick) {
      reasons.add(
          "the times of "
              + both
              + " are good only to "
              + time(tick)
              + ", which is too coarse to trust delays, directions or loss by; export finer ones");
    }
    if (leg.crowdedOut() > 0) {
      reasons.add(
          "the window holds more packets than fit in memory, so some left it early; shorten"
              + " --window, select fewer, or raise the heap");
    }
    return reasons;
  }

  private void clocks(Period whole, String both) {
    Clocks.Estimate estimate = leg.estimate();
    if (leg.ledger().negativeDelays() > 0) {
      reasons.add(
          "the clocks of "
              + both
              + " disagree, since some packets arrive before they leave; "
              + (estimate == null || leg.correctsClocks()
                  ? "synchronise them"
                  : "synchronise them, "
                      + offset(estimate.offsetNanos())
                      + ", or use --correct-clocks"));
    } else if (whole.of(Direction.ONWARD).packets == 0) {
      reasons.add(
          "every packet was at "
              + second.letter()
              + " before "
              + first.letter()
              + "; if the traffic goes the other way the clocks disagree, and need an --offset");
    }
    if (estimate == null && leg.correctsClocks()) {
      reasons.add(
          "the clocks of " + both + " were not corrected, since that needs traffic both ways");
    }
  }

  private void explainNothing() {
    for (Point point : List.of(first, second)) {
      if (point.reports() == 0) {
        reasons.add(point.name() + " gave no packet reports");
      }
    }
    if (!reasons.isEmpty()) {
      return;
    }
    if (leg.ledger().whole().count(Fate.AMBIGUOUS)
        > Math.max(first.reports(), second.reports()) / 2) {
      reasons.add(
          "the same digests come again and again; shorten --window, raise --digest-octets, or see"
              + " that no packet is captured twice");
    }
    times();
    selectors();
    merging();
    Map<Integer, Long> flows = first.traits.flows.copy();
    Map<Integer, Long> others = second.traits.flows.copy();
    if (reasons.isEmpty()
        && !flows.isEmpty()
        && !others.isEmpty()
        && Collections.disjoint(flows.keySet(), others.keySet())) {
      reasons.add(
          "they have no flow in common, as with address translation (NAT) between them; use"
              + " --across-nat at both, or --decap for a tunnel");
    }
    if (reasons.isEmpty()) {
      reasons.add(
          "their digests differ; use the same selectors, --digest-octets and --across-nat at both,"
              + " and capture at least 96 octets");
    }
  }

  private void times() {
    Map<Integer, Long> theirs = second.traits.digests.copy();
    long[] shifts =
        first.traits.digests.copy().entrySet().stream()
            .filter(digest -> theirs.containsKey(digest.getKey()))
            .mapToLong(digest -> requireNonNull(theirs.get(digest.getKey())) - digest.getValue())
            .filter(shift -> Math.abs(shift) > windowNanos)
            .sorted()
            .toArray();
    boolean apart =
        first.firstNanos - windowNanos > second.lastNanos
            || second.firstNanos - windowNanos > first.lastNanos;
    // A few may be alike by chance, since only half of each digest is kept.
    long shift = 20L * shifts.length > theirs.size() ? shifts[shifts.length / 2] : 0;
    if (Math.abs(shift) > windowNanos) {
      reasons.add(
          (apart ? "they do not overlap in time, and " : "")
              + "the same packets appear "
              + time(Math.abs(shift))
              + " apart, so the clocks may disagree; "
              + offset(shift)
              + ", or lengthen --window");
    } else if (apart) {
      reasons.add(
          "they do not overlap in time ("
              + span(first)
              + "; "
              + span(second)
              + "); observe at both at once");
    }
  }

  private void selectors() {
    if (first.traits.samples || second.traits.samples) {
      reasons.add(
          "a selector samples by count, time or chance, and so picks different packets at each"
              + " point; use the same --select hash:… at both");
    } else if (!first.traits.selectors().equals(second.traits.selectors())) {
      reasons.add("they have different selectors; give both the same --select");
    }
  }

  private void merging() {
    Point merger = first.traits.longestPacket > second.traits.longestPacket ? first : second;
    long shorter = Math.min(first.traits.longestPacket, second.traits.longestPacket);
    if (shorter > 0 && merger.traits.longestPacket > Math.max(ETHERNET_MTU, shorter)) {
      reasons.add(
          merger.letter()
              + " sees packets of up to "
              + merger.traits.longestPacket
              + " octets, which look like merged segments; turn offloads off there with 'ethtool -K"
              + " INTERFACE gro off gso off tso off'");
    }
  }

  private String offset(long nanos) {
    return "add " + time(nanos) + " to the --offset of " + second.letter();
  }

  private static String span(Point point) {
    return point.letter()
        + " from "
        + Instant.ofEpochSecond(0, point.firstNanos)
        + " to "
        + Instant.ofEpochSecond(0, point.lastNanos);
  }

  /** As --offset takes it. */
  private static String time(long nanos) {
    boolean seconds = Math.abs(nanos) >= Times.NANOS_PER_SECOND;
    return BigDecimal.valueOf(nanos, seconds ? 9 : 6)
            .setScale(3, RoundingMode.HALF_UP)
            .toPlainString()
        + (seconds ? "s" : "ms");
  }
}
