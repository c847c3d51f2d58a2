package dev.flowfold.delay;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides the fate of each of a leg's packets, given as an entry of its {@link Pairs}, and counts
 * it.
 */
final class Judge {
  private final Clocks clocks = new Clocks();
  private final Compass compass;
  private final Transit[] transits;
  private final Point[] points;
  private final Outcome outcome;
  private final Findings findings;
  private final Reordering reordering;
  final Ledger ledger;
  final boolean correctsClocks;
  Clocks.@Nullable Estimate fixedEstimate;

  Judge(
      int leg,
      Point[] points,
      Room room,
      DelayOptions options,
      Findings findings,
      Consumer<Period> periods) {
    long windowNanos = options.window().toNanos();
    this.transits = new Transit[] {new Transit(windowNanos), new Transit(windowNanos)};
    this.points = points;
    this.outcome = new Outcome(leg);
    this.findings = findings;
    this.correctsClocks = options.correctsClocks();
    this.compass = new Compass(clocks, room);
    this.reordering = new Reordering(room);
    this.ledger = new Ledger(room, options, periods);
  }

  Clocks.@Nullable Estimate estimate() {
    return fixedEstimate != null ? fixedEstimate : clocks.estimate();
  }

  long longestDelayNanos() {
    return Math.max(transits[0].longest(), transits[1].longest());
  }

  /** Reads what {@link #learn} will. */
  long fetch(long conversation, long flow) {
    return compass.fetch(conversation) + reordering.fetch(flow);
  }

  /**
   * Takes a pair as it is made, with the key of its conversation and the hash of its flow. What is
   * learnt here is known a whole window before the packets around it are judged.
   */
  void learn(long[] page, int at, long conversation, long flow, long[] otherView, int otherAt) {
    Direction direction = compass.learn(conversation, page, at, otherView, otherAt);
    transits[direction.upstream].note(page[at], page[at + Pairs.SECOND] - page[at + Pairs.FIRST]);
    if (!runsBackwards(page, at, direction) && isReordered(page, at, direction, flow)) {
      page[at + Pairs.LENGTH] |= Pairs.REORDERED;
    }
  }

  /** Takes a packet whose window is over, with its flow's hash in the ledger. */
  void close(long[] page, int at, int hash) {
    int side = page[at + Pairs.FIRST] != Pairs.UNSEEN ? Pairs.FIRST : Pairs.SECOND;
    long marks = page[at + Pairs.LENGTH];
    outcome.point(page, at, side);
    ledger.advance(Math.min(page[at], page[at + 1]));
    if ((marks & Pairs.AMBIGUOUS) != 0) {
      outcome.fate = Fate.AMBIGUOUS;
    } else if (page[at + 1 - side] == Pairs.UNSEEN) {
      outcome.fate = (marks & Pairs.LATE) != 0 ? Fate.LATE : fateOfLone(side, hash);
    } else {
      long delay = page[at + Pairs.SECOND] - page[at + Pairs.FIRST];
      Direction direction = compass.directionOf(page, at + Pairs.FLOW, delay);
      Clocks.Estimate estimate = correctsClocks ? estimate() : null;
      outcome.fate = Fate.PAIRED;
      outcome.delayNanos = delay - (estimate == null ? 0 : estimate.at(page[at]));
      boolean reordered =
          runsBackwards(page, at, direction)
              ? isReordered(page, at, direction, ~FlowWords.hash(page, at + Pairs.FLOW, 0))
              : (marks & Pairs.REORDERED) != 0;
      ledger.paired(outcome, hash, direction, reordered);
    }
    ledger.count(outcome.fate);
    findings.packet(outcome);
  }

  /**
   * Reordering is seen in the order of arrival. That is the order in which pairs are made; but
   * where the clocks have packets arrive before they leave, it is that in which they are closed.
   */
  private static boolean runsBackwards(long[] page, int at, Direction direction) {
    return page[at + 1 - direction.upstream] < page[at + direction.upstream];
  }

  private boolean isReordered(long[] page, int at, Direction direction, long flow) {
    return reordering.isReordered(
        flow, page[at + direction.upstream], page[at + 1 - direction.upstream]);
  }

  private Fate fateOfLone(int side, int hash) {
    Direction direction = compass.guess(outcome.words, outcome.flowAt, side);
    Transit transit = transits[direction == null ? side : direction.upstream];
    long sign = side == Pairs.FIRST ? 1 : -1;
    long one = outcome.timeNanos + sign * transit.least();
    long other = outcome.timeNanos + sign * transit.greatest();
    Point unseeing = points[1 - side];
    if (Math.min(one, other) < unseeing.firstNanos
        || Math.max(one, other) > unseeing.lastNanos
        || unseeing.gaps.wasAbsent(Math.min(one, other), Math.max(one, other))) {
      return Fate.OUTSIDE;
    }
    if (direction == null) {
      return Fate.ELSEWHERE;
    }
    long slack = Math.abs(one - other) / 2 + 1;
    if (unseeing.gaps.excuses(1 - side, Math.min(one, other) + slack, slack)) {
      return Fate.UNREPORTED;
    }
    if (direction.upstream != side) {
      return Fate.MISSED;
    }
    ledger.lost(outcome, hash, direction);
    return Fate.LOST;
  }

  /** The extremes of one direction's signed delays of late: over one to two windows. */
  private static final class Transit {
    private final long[] least = new long[2];
    private final long[] greatest = new long[2];
    private final long windowNanos;
    private long endNanos = Long.MIN_VALUE;

    Transit(long windowNanos) {
      this.windowNanos = windowNanos;
    }

    void note(long timeNanos, long delay) {
      if (timeNanos > endNanos) {
        boolean isFirst = endNanos == Long.MIN_VALUE;
        least[1] = isFirst ? delay : least[0];
        greatest[1] = isFirst ? delay : greatest[0];
        least[0] = delay;
        greatest[0] = delay;
        endNanos = timeNanos + windowNanos;
      }
      least[0] = Math.min(least[0], delay);
      greatest[0] = Math.max(greatest[0], delay);
    }

    long least() {
      return Math.min(least[0], least[1]);
    }

    long greatest() {
      return Math.max(greatest[0], greatest[1]);
    }

    long longest() {
      return Math.max(-least(), greatest());
    }
  }
}
