package dev.flowfold.fold;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * Sorts items by unsigned keys, equal ones in the order in which they were added. The library's
 * sort takes the JVM longer to compile than a run spends in it.
 */
final class Ranking {
  private static final int DIGIT_BITS = 8;

  private final int[] starts = new int[1 << DIGIT_BITS];

  /** A key above its item. */
  private long[] entries = new long[64];

  private long[] spare = new long[64];
  private int size;

  void clear() {
    size = 0;
  }

  int size() {
    return size;
  }

  /** Adds an item if {@code wanted} is 1, and not if it is 0: a branch would be mispredicted. */
  void add(int key, int item, int wanted) {
    if (size == entries.length) {
      entries = Arrays.copyOf(entries, 2 * size);
      spare = new long[entries.length];
    }
    entries[size] = (long) key << Integer.SIZE | item;
    size += wanted;
  }

  int item(int place) {
    return (int) entries[place];
  }

  int keyAt(int place) {
    return (int) (entries[place] >> Integer.SIZE);
  }

  /** Sorts a list, in place of whatever was added. */
  <T> void sort(List<T> list, ToIntFunction<T> key) {
    clear();
    for (int i = 0; i < list.size(); i++) {
      add(key.applyAsInt(list.get(i)), i, 1);
    }
    if (sort()) {
      List<T> unsorted = new ArrayList<>(list);
      for (int i = 0; i < size; i++) {
        list.set(i, unsorted.get(item(i)));
      }
    }
  }

  /** The key of a number that is not negative. */
  static int key(float value) {
    return Float.floatToRawIntBits(value);
  }

  /** A radix sort, over the digits in which the keys differ; returns whether any do. */
  boolean sort() {
    long differing = 0;
    for (int i = 0; i < size; i++) {
      differing |= entries[i] ^ entries[0];
    }
    for (int shift = Integer.SIZE; shift < Long.SIZE; shift += DIGIT_BITS) {
      if (digit(differing, shift) != 0) {
        spread(shift);
      }
    }
    return differing >>> Integer.SIZE != 0;
  }

  private void spread(int shift) {
    long[] from = entries;
    Arrays.fill(starts, 0);
    for (int i = 0; i < size; i++) {
      starts[digit(from[i], shift)]++;
    }
    for (int digit = 0, start = 0; digit < starts.length; digit++) {
      start += starts[digit];
      starts[digit] = start - starts[digit];
    }
    for (int i = 0; i < size; i++) {
      spare[starts[digit(from[i], shift)]++] = from[i];
    }
    entries = spare;
    spare = from;
  }

  private static int digit(long entry, int shift) {
    return (int) (entry >>> shift) & ((1 << DIGIT_BITS) - 1);
  }
}
