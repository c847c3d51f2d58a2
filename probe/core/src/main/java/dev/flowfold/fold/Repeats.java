package dev.flowfold.fold;

import java.util.Arrays;

/**
 * Counts how often the values of a run repeat in a sample of rows, as the run grows a field at a
 * time. A row whose value is unique stays unique, so each step looks only at the others.
 */
final class Repeats {
  private final Grouper grouper;
  private final long seed;
  private int[] columns = new int[0];
  private int[] distinctInColumn = new int[0];
  private int[] items = new int[0];
  private int[] groups = new int[0];
  private int[] sizes = new int[0];
  private long[] keys = new long[0];
  private int[] numbers = new int[0];
  private int sampleSize;
  private int firstField;
  private int repeating;
  private int groupCount;

  Repeats(Grouper grouper, long seed) {
    this.grouper = grouper;
    this.seed = seed;
  }

  /** Reads those fields of the sampled rows. */
  void load(Rows rows, int[] sample, int fromField, int toField) {
    sampleSize = sample.length;
    firstField = fromField;
    int fields = toField - fromField;
    if (columns.length < fields * sampleSize) {
      columns = new int[fields * sampleSize];
    }
    if (items.length < sampleSize) {
      items = new int[sampleSize];
      groups = new int[sampleSize];
      sizes = new int[sampleSize];
      keys = new long[capacity(sampleSize)];
      numbers = new int[keys.length];
    }
    distinctInColumn = new int[fields];
    for (int column = 0; column < fields; column++) {
      loadColumn(rows, sample, column);
      distinctInColumn[column] = grouper.count();
    }
  }

  /** Starts a run of no fields, on which all rows agree. */
  void begin() {
    for (int i = 0; i < sampleSize; i++) {
      items[i] = i;
    }
    Arrays.fill(groups, 0, sampleSize, 0);
    repeating = sampleSize > 1 ? sampleSize : 0;
    groupCount = 1;
    sizes[0] = sampleSize;
  }

  /** Adds a field to the run; returns whether any value still repeats. */
  boolean extend(int field) {
    int column = field - firstField;
    if (distinctInColumn[column] == sampleSize) {
      repeating = 0;
    } else if (distinctInColumn[column] > 1) {
      split(column * sampleSize);
      dropUnique();
    }
    return repeating > 0;
  }

  /** The number of distinct values of the run so far. */
  int distinct() {
    int repeated = 0;
    for (int value = 0; value < groupCount; value++) {
      repeated += sizes[value] > 1 ? 1 : 0;
    }
    return repeated + unique();
  }

  /** The number of rows whose value no other has. */
  int unique() {
    return sampleSize - repeating;
  }

  /** The number of values to ask {@link #uses} about; some unique ones are left out. */
  int values() {
    return groupCount;
  }

  int uses(int value) {
    return sizes[value];
  }

  private void loadColumn(Rows rows, int[] sample, int column) {
    int field = firstField + column;
    grouper.reset(rows.data(), sampleSize);
    for (int i = 0; i < sampleSize; i++) {
      columns[column * sampleSize + i] =
          grouper.number(rows.start(sample[i], field), rows.start(sample[i], field + 1));
    }
  }

  private void split(int columnStart) {
    int mask = capacity(repeating) - 1;
    Arrays.fill(keys, 0, mask + 1, -1);
    groupCount = 0;
    for (int i = 0; i < repeating; i++) {
      long key = (long) groups[i] << 32 | columns[columnStart + items[i]];
      int slot = (int) Hashes.mix(key ^ seed) & mask;
      while (keys[slot] != key && keys[slot] != -1) {
        slot = (slot + 1) & mask;
      }
      if (keys[slot] == -1) {
        keys[slot] = key;
        sizes[groupCount] = 0;
        numbers[slot] = groupCount++;
      }
      groups[i] = numbers[slot];
      sizes[groups[i]]++;
    }
  }

  private void dropUnique() {
    int kept = 0;
    for (int i = 0; i < repeating; i++) {
      items[kept] = items[i];
      groups[kept] = groups[i];
      kept += sizes[groups[i]] > 1 ? 1 : 0;
    }
    repeating = kept;
  }

  private static int capacity(int values) {
    return Integer.highestOneBit(Math.max(4, values) - 1) << 2;
  }
}
