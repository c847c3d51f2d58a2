package dev.flowfold.delay;

import java.util.Arrays;

/**
 * Puts one point's reports back in the order of time, which folding has shuffled within its
 * look-ahead.
 */
final class Sorter {
  /** Enough for a stream that has been folded twice. */
  static final int HELD = 1 << 17;

  private static final int ROW_BITS = 18;
  private static final int FULL = 1 << ROW_BITS;
  private static final int DIGIT_BITS = 11;
  private static final int DIGITS_A_KEY = 4;

  private Sightings rows = new Sightings(1024);
  private Sightings spare = new Sightings(1024);
  private final int[] starts = new int[1 << DIGIT_BITS];

  /** Part of a row's time above the row's number. */
  private long[] keys = new long[0];

  private long[] otherKeys = new long[0];

  /** Where to add; it changes with each release. */
  Sightings rows() {
    return rows;
  }

  boolean isFull() {
    return rows.count >= FULL;
  }

  /** Hands on, in order, the rows up to that time and all but the latest {@link #HELD}. */
  void release(long untilNanos, Queue queue) {
    sort();
    int count = rows.count;
    int row = 0;
    for (; row < count && (row < count - HELD || rows.time(rowAt(row)) <= untilNanos); row++) {
      queue.add(rows, rowAt(row));
    }
    spare.count = 0;
    for (; row < count; row++) {
      spare.add(rows, rowAt(row));
    }
    Sightings emptied = rows;
    rows = spare;
    spare = emptied;
  }

  /** Takes released rows. */
  interface Queue {
    void add(Sightings source, int row);
  }

  private int rowAt(int place) {
    return (int) keys[place] & (FULL - 1);
  }

  /** A radix sort, over no more digits than the span of the times has. */
  private void sort() {
    int count = rows.count;
    if (keys.length < count) {
      keys = new long[rows.words.length / Sightings.STRIDE];
      otherKeys = new long[keys.length];
    }
    long least = Long.MAX_VALUE;
    long greatest = 0;
    boolean sorted = true;
    for (int row = 0; row < count; row++) {
      sorted &= rows.time(row) >= greatest;
      least = Math.min(least, rows.time(row));
      greatest = Math.max(greatest, rows.time(row));
      keys[row] = row;
    }
    int bits = sorted ? 0 : Long.SIZE - Long.numberOfLeadingZeros(greatest - least);
    for (int digit = 0; digit * DIGIT_BITS < bits; digit++) {
      if (digit % DIGITS_A_KEY == 0) {
        for (int place = 0; place < count; place++) {
          keys[place] =
              ((rows.time(rowAt(place)) - least) >>> (digit * DIGIT_BITS)) << ROW_BITS
                  | rowAt(place);
        }
      }
      spread(count, ROW_BITS + digit % DIGITS_A_KEY * DIGIT_BITS);
    }
  }

  private void spread(int count, int shift) {
    long[] from = keys;
    long[] to = otherKeys;
    Arrays.fill(starts, 0);
    for (int place = 0; place < count; place++) {
      starts[(int) (from[place] >>> shift) & (starts.length - 1)]++;
    }
    for (int value = 0, start = 0; value < starts.length; value++) {
      int size = starts[value];
      starts[value] = start;
      start += size;
    }
    for (int place = 0; place < count; place++) {
      to[starts[(int) (from[place] >>> shift) & (starts.length - 1)]++] = from[place];
    }
    keys = to;
    otherKeys = from;
  }
}
