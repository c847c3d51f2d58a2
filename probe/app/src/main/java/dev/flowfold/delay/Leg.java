package dev.flowfold.delay;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The path between two neighbouring points: it pairs their reports by digest, and has each packet
 * judged when its window is over. Nearly every step misses the processor's cache, so each is taken
 * for a few dozen packets together, after a pass that only fetches what they will need.
 */
public final class Leg {
  private static final int GROUP = 64;

  private final Point[] points;
  private final Pairs pairs;
  private final Judge judge;
  private final long windowNanos;
  private final int number;

  /**
   * Sightings that have yet to be looked up, with their sides and the entries that they completed.
   */
  private final long[] waiting = new long[GROUP * Sightings.STRIDE];

  private final int[] sides = new int[GROUP];
  private final int[] completed = new int[GROUP];
  private final long[] conversations = new long[GROUP];
  private final long[] flows = new long[GROUP];
  private final int[] hashes = new int[GROUP];
  private int count;

  private long crowdedOut;

  /** The partner of a report from before this time may have been judged without it. */
  private long lateBeforeNanos;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  Leg(int number, Point first, Point second, Room room, DelayOptions options, Findings findings) {
    this.number = number;
    this.points = new Point[] {first, second};
    this.pairs = new Pairs(room);
    this.windowNanos = options.window().toNanos();
    this.judge =
        new Judge(number, points, room, options, findings, period -> findings.period(this, period));
  }

  /** 1 for the leg from A to B, and so on. */
  int number() {
    return number;
  }

  /** Where packets of that direction come from. */
  public Point from(Direction direction) {
    return points[direction.upstream];
  }

  public Point to(Direction direction) {
    return points[1 - direction.upstream];
  }

  public Ledger ledger() {
    return judge.ledger;
  }

  /** How far the second point's clock is ahead of the first's; null without traffic both ways. */
  public Clocks.@Nullable Estimate estimate() {
    return judge.estimate();
  }

  /** Has it correct by an estimate from an earlier pass, where otherwise it uses its own so far. */
  public void adoptEstimateOf(Leg earlier) {
    judge.fixedEstimate = earlier.estimate();
  }

  public boolean correctsClocks() {
    return judge.correctsClocks;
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

  /** Takes a sighting, and the time up to which all have come. */
  void see(int side, long[] words, int from, long nowNanos) {
    System.arraycopy(words, from, waiting, count * Sightings.STRIDE, Sightings.STRIDE);
    sides[count] = side;
    if (++count == GROUP) {
      advance(nowNanos);
    }
  }

  void advance(long nowNanos) {

    lookUp();
    closeBefore(nowNanos - windowNanos);
  }

  /** Closes the packets that need not wait out the window, and then the period. */
  void settle(long nowNanos) {
    advance(nowNanos);
    long margin = 2 * judge.longestDelayNanos();
    while (pairs.size() > 0
        && (pairs.hasBothTimes(pairs.oldest())
            || pairs.timeNanos(pairs.oldest()) < nowNanos - margin)) {
      close(1);
    }
    judge.ledger.endPeriod();
  }

  void finish() {
    lookUp();
    closeBefore(Long.MAX_VALUE);
    judge.ledger.endPeriod();
  }

  private void lookUp() {
    for (; pairs.isFull(); crowdedOut += GROUP) {
      close(GROUP);
    }
    lateBeforeNanos =
        judge.ledger.nowNanos() + Math.min(windowNanos / 2, judge.longestDelayNanos());
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += pairs.fetchSlot(waiting[i * Sightings.STRIDE + Sightings.DIGEST]);
    }
    for (int i = 0; i < count; i++) {
      completed[i] = lookUp(sides[i], i * Sightings.STRIDE);
    }
    fetched = sum;
    learn();
    count = 0;
  }

  /**
   * Returns the entry that the sighting makes a pair of, if any. The entry then has the first
   * point's view of the flow, and the sighting the second's.
   */
  private int lookUp(int side, int from) {
    int slot = pairs.slotOf(waiting[from + Sightings.DIGEST]);
    int entry = pairs.entryIn(slot);
    long time = waiting[from + Sightings.TIME];
    if (entry == Pairs.NONE
        || time - pairs.lastNanos(entry) > windowNanos
        || pairs.timeNanos(entry) - time > windowNanos) {
      pairs.add(slot, side, waiting, from, time < lateBeforeNanos ? Pairs.LATE : 0);
      return Pairs.NONE;
    }
    long[] page = pairs.page(entry);
    int at = Pairs.offset(entry);
    if (page[at + side] != Pairs.UNSEEN
        || !Pairs.areAlike(page[at + Pairs.DIGEST], waiting[from + Sightings.DIGEST])) {
      page[at + Pairs.LENGTH] |= Pairs.AMBIGUOUS;
      pairs.add(slot, side, waiting, from, Pairs.AMBIGUOUS);
      return Pairs.NONE;
    }
    page[at + side] = time;
    for (int word = 0; side == Pairs.FIRST && word < FlowWords.COUNT; word++) {
      long seconds = page[at + Pairs.FLOW + word];
      page[at + Pairs.FLOW + word] = waiting[from + Sightings.FLOW + word];
      waiting[from + Sightings.FLOW + word] = seconds;
    }
    return (page[at + Pairs.LENGTH] & Pairs.AMBIGUOUS) == 0 ? entry : Pairs.NONE;
  }

  private void learn() {
    for (int i = 0; i < count; i++) {
      if (completed[i] != Pairs.NONE) {
        conversations[i] =
            Compass.keyOf(pairs.page(completed[i]), Pairs.offset(completed[i]) + Pairs.FLOW);
        flows[i] =
            FlowWords.hash(pairs.page(completed[i]), Pairs.offset(completed[i]) + Pairs.FLOW, 0);
      }
    }
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += judge.fetch(conversations[i], flows[i]);
    }
    fetched = sum;
    for (int i = 0; i < count; i++) {
      if (completed[i] != Pairs.NONE) {
        judge.learn(
            pairs.page(completed[i]),
            Pairs.offset(completed[i]),
            conversations[i],
            flows[i],
            waiting,
            i * Sightings.STRIDE + Sightings.FLOW);
      }
    }
  }

  private void closeBefore(long nanos) {
    for (int due = GROUP; due == GROUP; close(due)) {
      due = 0;
      while (due < Math.min(GROUP, pairs.size()) && pairs.lastNanos(pairs.after(due)) < nanos) {
        due++;
      }
    }
  }

  private void close(int oldest) {
    FlowTable table = judge.ledger.whole().flows;
    for (int i = 0; i < oldest; i++) {
      hashes[i] = table.hash(pairs.page(pairs.after(i)), Pairs.offset(pairs.after(i)) + Pairs.FLOW);
    }
    long sum = 0;
    for (int i = 0; i < oldest; i++) {
      sum += pairs.fetchSlotOf(pairs.after(i)) + table.fetch(hashes[i], false);
    }
    for (int i = 0; i < oldest; i++) {
      sum += table.fetch(hashes[i], true);
    }
    fetched = sum;
    for (int i = 0; i < oldest; i++) {
      judge.close(pairs.page(pairs.oldest()), Pairs.offset(pairs.oldest()), hashes[i]);
      pairs.removeOldest();
    }
  }
}
