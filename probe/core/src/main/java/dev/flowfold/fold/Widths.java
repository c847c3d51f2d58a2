package dev.flowfold.fold;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.ReducedSize;

/** How many octets each field of some rows needs. */
final class Widths {
  private final Rows rows;
  private final DataType[] types;
  private final int[] lengths;
  private final boolean[] narrowable;
  private final int[] least;
  private final int[] most;
  private final double[] mean;

  Widths(Rows rows) {
    this.rows = rows;
    int count = rows.template().fieldCount();
    types = new DataType[count];
    lengths = new int[count];
    narrowable = new boolean[count];
    least = new int[count];
    most = new int[count];
    mean = new double[count];
    for (int i = 0; i < count; i++) {
      Field field = rows.template().field(i);
      types[i] = field.element().type();
      lengths[i] = field.length();
      narrowable[i] = Narrowing.isPossible(field);
      mean[i] = field.length();
    }
  }

  void measure(int from, int to) {
    for (int field = 0; field < lengths.length; field++) {
      if (narrowable[field] || lengths[field] == Field.VARIABLE) {
        measure(field, from, to);
      }
    }
  }

  /** Whether the field's integers differ in the width that they need. */
  boolean varies(int field) {
    return narrowable[field] && least[field] < most[field];
  }

  /** The width that holds all of an integer field's values; 0 for a field that is never resized. */
  int widest(int field) {
    return narrowable[field] ? most[field] : 0;
  }

  /** Octets a row if every row has the width that it needs. */
  double mean(int field) {
    return mean[field];
  }

  /** Octets a row if one template serves them all. */
  double uniform(int field) {
    return narrowable[field] ? most[field] : mean[field];
  }

  /** Octets that narrowing takes off those fields, on average. */
  double meanSaving(int fromField, int toField) {
    double saving = 0;
    for (int field = fromField; field < toField; field++) {
      saving += narrowable[field] ? lengths[field] - mean[field] : 0;
    }
    return saving;
  }

  /** Puts the width that an integer needs in each of some rows. */
  void level(int field, int[] someRows, int count, byte[] target, int at) {
    if (!isShortUnsigned(field)) {
      for (int i = 0; i < count; i++) {
        target[at + i] = (byte) of(someRows[i], field);
      }
      return;
    }
    byte[] data = rows.data();
    int shift = Long.SIZE - Byte.SIZE * lengths[field];
    for (int i = 0; i < count; i++) {
      target[at + i] =
          (byte) Octets.unsignedLength(Octets.i64(data, rows.start(someRows[i], field)) >>> shift);
    }
  }

  private boolean isShortUnsigned(int field) {
    return lengths[field] <= Long.BYTES && types[field].isUnsigned();
  }

  /** The width that one integer needs, or that a field of variable length has. */
  private int of(int row, int field) {
    int start = rows.start(row, field);
    return narrowable[field]
        ? ReducedSize.narrowest(types[field], rows.data(), start, lengths[field])
        : rows.start(row, field + 1) - start;
  }

  private void measure(int field, int from, int to) {
    boolean isShort = narrowable[field] && isShortUnsigned(field);
    byte[] data = rows.data();
    int shift = Long.SIZE - Byte.SIZE * lengths[field];
    int min = Integer.MAX_VALUE;
    int max = 0;
    long sum = 0;
    for (int row = from; row < to; row++) {
      int width =
          isShort
              ? Octets.unsignedLength(Octets.i64(data, rows.start(row, field)) >>> shift)
              : of(row, field);
      min = Math.min(min, width);
      max = Math.max(max, width);
      sum += width;
    }
    least[field] = min;
    most[field] = max;
    mean[field] = (double) sum / (to - from);
  }
}
