package dev.flowfold.delay;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The path between two neighbouring points: it pairs their reports, and decides each packet's fate.
 */
public final class Leg {
  private final Point[] points;
  private final Pairs pairs;
  private final Clocks clocks = new Clocks();
  private final Compass compass = new Compass(clocks);
  private final Flows flows = new Flows(compass);
  private final Ledger ledger;
  private final Outcome outcome;
  private final Findings findings;
  private final long windowNanos;
  private final boolean correctsClocks;
  private final Transit[] transits = {new Transit(), new Transit()};
  private Clocks.@Nullable Estimate fixedEstimate;
  private long crowdedOut;

  Leg(int number, Point first, Point second, int legs, DelayOptions options, Findings findings) {
    this.points = new Point[] {first, second};
    this.pairs = new Pairs(legs);
    this.outcome = new Outcome(number);
    this.findings = findings;
    this.windowNanos = options.window().toNanos();
    this.correctsClocks = options.correctsClocks();
    this.ledger = new Ledger(options, flows, period -> findings.period(this, period));
  }

  /** 1 for the leg from A to B, and so on. */
  public int number() {
    return outcome.leg;
  }

  /** Where packets of that direction come from. */
  public Point from(Direction direction) {
    return points[direction.upstream];
  }

  public Point to(Direction direction) {
    return points[1 - direction.upstream];
  }

  public Ledger ledger() {
    return ledger;
  }

  /** How far the second point's clock is ahead of the first's; null without traffic both ways. */
  public Clocks.@Nullable Estimate estimate() {
    return fixedEstimate != null ? fixedEstimate : clocks.estimate();
  }

  /** Has it correct by an estimate from an earlier pass, where otherwise it uses its own so far. */
  public void adoptEstimateOf(Leg earlier) {
    fixedEstimate = earlier.estimate();
  }

  public boolean correctsClocks() {
    return correctsClocks;
  }

  public long packetsInWindow() {
    return pairs.size();
  }

  /** Packets that left the window early for want of memory. */
  public long crowdedOut() {
    return crowdedOut;
  }

  /** Sentences on what looks wrong with the measurement. Call it on the correlator's thread. */
  public List<String> warnings() {
    return new Diagnosis(this, windowNanos).warnings();
  }

  void see(int side, long[] words, int from) {
    if (pairs.isFull()) {
      crowdedOut++;
      closeOldest();
    }
    int slot = pairs.slotOf(words[from + Sightings.DIGEST]);
    int entry = pairs.entryIn(slot);
    long marks = 0;
    if (entry != Pairs.NONE) {
      long[] page = pairs.page(entry);
      int at = Pairs.offset(entry);
      long time = words[from + Sightings.TIME];
      // Only a report that has come late can find an entry from outside its own window.
      if (Math.abs(time - Math.min(page[at], page[at + 1])) <= windowNanos) {
        if (page[at + side] == Pairs.UNSEEN) {
          page[at + side] = time;
          pair(entry, side, words, from + Sightings.FLOW);
          return;
        }
        marks = Pairs.AMBIGUOUS;
        page[at + Pairs.LENGTH] |= marks;
      }
    }
    pairs.add(slot, side, words, from, marks);
  }

  void advance(long nowNanos) {
    while (pairs.size() > 0 && oldestNanos() < nowNanos - windowNanos) {
      closeOldest();
    }
  }

  /** Closes the packets that need not wait out the window, and then the period. */
  void settle(long nowNanos) {
    long margin = 2 * Math.max(transits[0].longest(), transits[1].longest());
    while (pairs.size() > 0
        && (pairs.flow(pairs.oldest()) != null || oldestNanos() < nowNanos - margin)) {
      closeOldest();
    }
    ledger.endPeriod();
  }

  void finish() {
    while (pairs.size() > 0) {
      closeOldest();
    }
    ledger.endPeriod();
  }

  private long oldestNanos() {
    long[] page = pairs.page(pairs.oldest());
    int at = Pairs.offset(pairs.oldest());
    return Math.min(page[at], page[at + 1]);
  }

  /** What is learnt here is known a whole window before the packets around it are judged. */
  private void pair(int entry, int side, long[] words, int flowAt) {
    long[] page = pairs.page(entry);
    int at = Pairs.offset(entry);
    if ((page[at + Pairs.LENGTH] & Pairs.AMBIGUOUS) != 0) {
      return;
    }
    Flow flow = side == Pairs.FIRST ? flows.of(words, flowAt) : flows.of(page, at + Pairs.FLOW);
    long delay = page[at + Pairs.SECOND] - page[at + Pairs.FIRST];
    Direction direction = compass.learn(flow, page[at], delay);
    if (compass.needsHosts(flow, direction)) {
      // The two views differ across a translator.
      compass.placeHosts(words, flowAt, direction);
      compass.placeHosts(page, at + Pairs.FLOW, direction);
    }
    if (side == Pairs.FIRST) {
      System.arraycopy(words, flowAt, page, at + Pairs.FLOW, FlowWords.COUNT);
    }
    transits[direction.upstream].note(page[at], delay);
    page[at + Pairs.LENGTH] |= flow.isReordered(page[at], page[at + 1]) ? Pairs.REORDERED : 0;
    pairs.flow(entry, flow);
  }

  private void closeOldest() {
    long[] page = pairs.page(pairs.oldest());
    int at = Pairs.offset(pairs.oldest());
    int side = page[at + Pairs.FIRST] != Pairs.UNSEEN ? Pairs.FIRST : Pairs.SECOND;
    long marks = page[at + Pairs.LENGTH];
    outcome.words = page;
    outcome.flowAt = at + Pairs.FLOW;
    outcome.digest = page[at + Pairs.DIGEST];
    outcome.length = (int) marks;
    outcome.timeNanos = page[at + side];
    ledger.advance(Math.min(page[at], page[at + 1]));
    Flow flow = pairs.flow(pairs.oldest());
    if ((marks & Pairs.AMBIGUOUS) != 0) {
      outcome.fate = Fate.AMBIGUOUS;
    } else if (flow == null) {
      outcome.fate = judge(side);
    } else {
      long delay = page[at + Pairs.SECOND] - page[at + Pairs.FIRST];
      Direction direction = compass.directionOf(flow, delay);
      Clocks.Estimate estimate = correctsClocks ? estimate() : null;
      outcome.fate = Fate.PAIRED;
      outcome.delayNanos = delay - (estimate == null ? 0 : estimate.at(page[at]));
      ledger.paired(
          flow, direction, direction.sign * outcome.delayNanos, (marks & Pairs.REORDERED) != 0);
    }
    ledger.count(outcome.fate);
    findings.packet(outcome);
    pairs.removeOldest();
  }

  /** The fate of a packet that only that side has reported. */
  private Fate judge(int side) {
    Direction direction = compass.guess(outcome.words, outcome.flowAt, side);
    Transit transit = transits[direction == null ? side : direction.upstream];
    long sign = side == Pairs.FIRST ? 1 : -1;
    long one = outcome.timeNanos + sign * transit.least();
    long other = outcome.timeNanos + sign * transit.greatest();
    Point unseeing = points[1 - side];
    if (Math.min(one, other) < unseeing.firstNanos || Math.max(one, other) > unseeing.lastNanos) {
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
    ledger.lost(flows.of(outcome.words, outcome.flowAt), direction);
    return Fate.LOST;
  }

  /** The extremes of one direction's signed delays of late: over one to two windows. */
  private final class Transit {
    private final long[] least = new long[2];
    private final long[] greatest = new long[2];
    private long endNanos = Long.MIN_VALUE;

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
