package dev.flowfold.fold;

import java.util.Arrays;

/**
 * Counts how often the values of a run repeat in a sample of rows, as the run grows a field at a
 * time. A row whose value is unique stays unique, so each step looks only at the others.
 */
final class Repeats {
  private final Grouper grouper;

  private int[] columns = new int[0];
  private int[] distinctInColumn = new int[0];
  private int[] items = new int[0];
  private int[] groups = new int[0];
  private int[] sizes = new int[0];

  private int sampleSize;
  private int firstField;
  private int repeating;
  private int groupCount;
  private int repeatedValues;

  Repeats(Grouper grouper) {
    this.grouper = grouper;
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
    }
    distinctInColumn = new int[fields];
    for (int column = 0; column < fields; column++) {
      distinctInColumn[column] =
          grouper.number(rows, sample, sampleSize, fromField + column, fromField + column + 1);
      System.arraycopy(grouper.numbers(), 0, columns, column * sampleSize, sampleSize);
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
    repeatedValues = sampleSize > 1 ? 1 : 0;
  }

  /** Adds a field to the run; returns whether any value still repeats. */
  boolean extend(int field) {
    int column = field - firstField;
    if (distinctInColumn[column] == sampleSize) {
      repeating = 0;
    } else if (distinctInColumn[column] > 1) {
      split(column);
      dropUnique();
    }
    return repeating > 0;
  }

  /** The number of distinct values of the run so far. */
  int distinct() {
    return repeatedValues + unique();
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

  private void split(int column) {
    int columnStart = column * sampleSize;
    if (groupCount == 1 && repeating == sampleSize) {
      groupCount = distinctInColumn[column];
      System.arraycopy(columns, columnStart, groups, 0, repeating);
    } else {
      long[] keys = grouper.keys(repeating);
      for (int i = 0; i < repeating; i++) {
        keys[i] = (long) groups[i] << 32 | columns[columnStart + items[i]];
      }
      groupCount = grouper.numberKeys(repeating);
      System.arraycopy(grouper.numbers(), 0, groups, 0, repeating);
    }
    Grouper.count(groups, repeating, sizes, groupCount);
  }

  private void dropUnique() {
    int kept = 0;
    for (int i = 0; i < repeating; i++) {
      items[kept] = items[i];
      groups[kept] = groups[i];
      kept += (1 - sizes[groups[i]]) >>> 31;
    }
    repeatedValues = groupCount - (repeating - kept);
    repeating = kept;
  }
}
