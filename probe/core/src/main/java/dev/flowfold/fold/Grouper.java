package dev.flowfold.fold;

import dev.flowfold.ipfix.Octets;
import java.util.Arrays;

/** Numbers the distinct values among stretches of one array, in the order of first appearance. */
final class Grouper {
  private final long seed;
  private long[] table = new long[0];
  private int[] bounds = new int[0];
  private byte[] data = new byte[0];
  private int mask;
  private int count;
  private long lastHash;

  Grouper(long seed) {
    this.seed = seed;
  }

  void reset(byte[] newData, int mostValues) {
    int capacity = Integer.highestOneBit(Math.max(4, mostValues) - 1) << 2;
    if (capacity > table.length) {
      table = new long[capacity];
      bounds = new int[capacity];
    } else {
      Arrays.fill(table, 0, capacity, 0);
    }
    data = newData;
    mask = capacity - 1;
    count = 0;
  }

  /** The number of distinct values so far. */
  int count() {
    return count;
  }

  /** The hash of the value last given to {@link #number}. */
  long lastHash() {
    return lastHash;
  }

  int number(int from, int to) {
    lastHash = Hashes.of(seed, data, from, to);
    int tag = (int) (lastHash >>> 32);
    for (int slot = (int) lastHash & mask; ; slot = (slot + 1) & mask) {
      long entry = table[slot];
      if (entry == 0) {
        bounds[2 * count] = from;
        bounds[2 * count + 1] = to;
        table[slot] = (long) tag << 32 | ++count;
        return count - 1;
      }
      int group = (int) entry - 1;
      if ((int) (entry >>> 32) == tag
          && isSame(bounds[2 * group], bounds[2 * group + 1], from, to)) {
        return group;
      }
    }
  }

  private boolean isSame(int aFrom, int aTo, int bFrom, int bTo) {
    int length = aTo - aFrom;
    if (length <= Long.BYTES && length == bTo - bFrom) {
      return Octets.unsigned(data, aFrom, length) == Octets.unsigned(data, bFrom, length);
    }
    return Arrays.equals(data, aFrom, aTo, data, bFrom, bTo);
  }
}
