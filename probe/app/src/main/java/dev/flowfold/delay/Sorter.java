package dev.flowfold.delay;

import java.util.Arrays;

/**
 * Puts one point's reports back in the order of time, which folding has shuffled within its
 * look-ahead.
 */
final class Sorter {
  private static final int ROW_BITS = 18;
  private static final int DIGIT_BITS = 11;
  private static final int DIGITS_A_KEY = 4;
  private static final long FREE = -1;

  /** Rows stay where they were written until they are released. */
  final Sightings rows = new Sightings(1024);

  /** How many of the latest rows a release holds back. */
  final int held;

  private final int[] starts = new int[1 << DIGIT_BITS];

  /** Part of a row's time above the row's number. */
  private long[] keys = new long[1024];

  private long[] otherKeys = new long[keys.length];

  /** Each row's time, or {@link #FREE}. */
  private long[] times = new long[keys.length];

  private int cursor;
  private int count;

  Sorter(Room room) {
    held = room.sorted();
  }

  /**
   * Adds a row for the caller to fill in, and returns where it begins in {@link #rows}. Free rows
   * are taken in turn, so that they are written and read nearly in the order in which they lie.
   */
  int claim(long timeNanos) {
    if (count == keys.length) {
      keys = Arrays.copyOf(keys, 2 * count);
      otherKeys = new long[keys.length];
      times = Arrays.copyOf(times, keys.length);
    }
    int row = count == rows.count ? rows.claim() / Sightings.STRIDE : nextFree();
    keys[count++] = row;
    times[row] = timeNanos;
    rows.words[row * Sightings.STRIDE + Sightings.TIME] = timeNanos;
    return row * Sightings.STRIDE;
  }

  private int nextFree() {
    do {
      cursor = cursor + 1 < rows.count ? cursor + 1 : 0;
    } while (times[cursor] != FREE);
    return cursor;
  }

  boolean isFull() {
    return count >= 2 * held;
  }

  /** Hands on, in order, the rows up to that time and all but the latest {@link #held}. */
  void release(long untilNanos, Queue queue) {
    sort();
    int place = 0;
    for (; place < count && (place < count - held || times[rowAt(place)] <= untilNanos); place++) {
      queue.add(rows, rowAt(place));
      times[rowAt(place)] = FREE;
    }
    count -= place;
    System.arraycopy(keys, place, keys, 0, count);
  }

  /** Takes released rows. */
  interface Queue {
    void add(Sightings source, int row);
  }

  private int rowAt(int place) {
    return (int) keys[place] & ((1 << ROW_BITS) - 1);
  }

  /** A radix sort, over no more digits than the span of the times has. */
  private void sort() {
    long least = Long.MAX_VALUE;
    long greatest = 0;
    boolean sorted = true;
    for (int place = 0; place < count; place++) {
      long time = times[rowAt(place)];
      sorted &= time >= greatest;
      least = Math.min(least, time);
      greatest = Math.max(greatest, time);
    }
    int bits = sorted ? 0 : Long.SIZE - Long.numberOfLeadingZeros(greatest - least);
    for (int digit = 0; digit * DIGIT_BITS < bits; digit++) {
      if (digit % DIGITS_A_KEY == 0) {
        for (int place = 0; place < count; place++) {
          keys[place] =
              ((times[rowAt(place)] - least) >>> (digit * DIGIT_BITS)) << ROW_BITS | rowAt(place);
        }
      }
      spread(ROW_BITS + digit % DIGITS_A_KEY * DIGIT_BITS);
    }
  }

  private void spread(int shift) {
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
