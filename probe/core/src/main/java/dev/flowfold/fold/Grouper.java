package dev.flowfold.fold;

import dev.flowfold.ipfix.Octets;
import java.util.Arrays;

/**
 * Numbers the distinct values of a column, in the order of first appearance. It goes through the
 * column once for each step, in loops so short that their misses of the processor's cache overlap.
 */
final class Grouper {
  private static final int LEAST_SLOTS = 1024;

  private final long multiplier;
  private long seed;
  private long[] keys = new long[0];
  private int[] numbers = new int[0];
  private int[] starts = new int[0];
  private int[] ends = new int[0];

  /** For each number, its key and the first item that had it. */
  private long[] keyOfNumber = new long[0];

  private int[] firsts = new int[0];

  /** Open addressing. A slot has a number plus one, or is 0. */
  private int[] slots = new int[LEAST_SLOTS];

  private int slotCount;
  private int count;

  Grouper(long seed) {
    this.seed = seed;
    this.multiplier = Hashes.mix(seed) | 1;
  }

  /** Where to put that many keys for {@link #numberKeys}. */
  long[] keys(int items) {
    if (keys.length < items) {
      int room = items + items / 8;
      keys = new long[room];
      numbers = new int[room];
      starts = new int[room];
      ends = new int[room];
      keyOfNumber = new long[room];
      firsts = new int[room];
    }
    return keys;
  }

  /** Each item's number, from the last numbering. */
  int[] numbers() {
    return numbers;
  }

  /** The first item that had a number. */
  int first(int number) {
    return firsts[number];
  }

  /** Returns how many of the keys are distinct. */
  int numberKeys(int items) {
    count = 0;
    for (int done = 0; done < items; done = numberWhileRoom(done, items)) {
      // There will be no more keys than if new ones went on coming at the rate so far.
      long expected =
          done == 0
              ? Math.min(items, LEAST_SLOTS / 4)
              : Math.min(16L * count, (long) count * items / done);
      resize(Integer.highestOneBit((int) Math.max(4, expected)) << 2);
    }
    return count;
  }

  /** Numbers what some of the rows have in neighbouring fields; returns how many values. */
  int number(Rows rows, int[] sample, int items, int fromField, int toField) {
    long[] column = keys(items);
    byte[] data = rows.data();
    int length = rows.length(fromField, toField);
    rows.locate(sample, items, fromField, starts);
    if (length > 0 && length <= Long.BYTES) {
      read(data, starts, items, Long.SIZE - Byte.SIZE * length, column);
      return numberKeys(items);
    }
    rows.locate(sample, items, toField, ends);
    do {
      seed++;
      hash(data, items);
      numberKeys(items);
    } while (hasCollision(data, items));
    return count;
  }

  /** Counts how often each of so many numbers occurs among the items. */
  static void count(int[] numberOfItem, int items, int[] uses, int numberCount) {
    Arrays.fill(uses, 0, numberCount, 0);
    for (int i = 0; i < items; i++) {
      uses[numberOfItem[i]]++;
    }
  }

  private static void read(byte[] data, int[] starts, int items, int shift, long[] column) {
    for (int i = 0; i < items; i++) {
      column[i] = Octets.i64(data, starts[i]) >>> shift;
    }
  }

  private void hash(byte[] data, int items) {
    for (int i = 0; i < items; i++) {
      keys[i] = Hashes.of(Hashes.combine(seed, ends[i] - starts[i]), data, starts[i], ends[i]);
    }
  }

  private boolean hasCollision(byte[] data, int items) {
    long difference = 0;
    for (int i = 0; i < items; i++) {
      int first = firsts[numbers[i]];
      int length = ends[i] - starts[i];
      if (length != ends[first] - starts[first]) {
        return true;
      }
      difference |= Hashes.difference(data, starts[i], data, starts[first], length);
    }
    return difference != 0;
  }

  /** Returns the item at which the table became half full. */
  private int numberWhileRoom(int from, int items) {
    int[] table = slots;
    int mask = slotCount - 1;
    int shift = Long.numberOfLeadingZeros(mask);
    int known = count;
    int i = from;
    for (; i < items && known <= mask >> 1; i++) {
      long key = keys[i];
      int slot = home(key, shift);
      int held;
      while ((held = table[slot]) != 0 && keyOfNumber[held - 1] != key) {
        slot = (slot + 1) & mask;
      }
      if (held == 0) {
        keyOfNumber[known] = key;
        firsts[known] = i;
        held = ++known;
        table[slot] = held;
      }
      numbers[i] = held - 1;
    }
    count = known;
    return i;
  }

  private void resize(int size) {
    slotCount = size;
    if (slots.length < size) {
      slots = new int[size];
    } else {
      Arrays.fill(slots, 0, size, 0);
    }
    int shift = Long.numberOfLeadingZeros(size - 1);
    for (int number = 0; number < count; number++) {
      int slot = home(keyOfNumber[number], shift);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (size - 1);
      }
      slots[slot] = number + 1;
    }
  }

  private int home(long key, int shift) {
    long product = key * multiplier;
    return (int) (((product ^ product >>> 32) * Hashes.GOLDEN) >>> shift);
  }
}
