package dev.flowfold.fold;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.ReducedSize;

/** How many octets each field of some rows needs. */
final class Widths {
  /** Integers wider than unsigned256 travel as they are. */
  private static final int WIDEST = 32;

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
      narrowable[i] = isNarrowable(field);
      mean[i] = field.length();
    }
  }

  static boolean isNarrowable(Field field) {
    return field.isResizable() && field.length() > 1 && field.length() <= WIDEST;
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

  /** The width that one integer needs. */
  int of(int row, int field) {
    int start = rows.start(row, field);
    int length = lengths[field];
    return length <= Long.BYTES && types[field].isUnsigned()
        ? Octets.unsignedLength(Octets.unsigned(rows.data(), start, length))
        : ReducedSize.narrowest(types[field], rows.data(), start, length);
  }

  private void measure(int field, int from, int to) {
    boolean integer = narrowable[field];
    int min = Integer.MAX_VALUE;
    int max = 0;
    long sum = 0;
    for (int row = from; row < to; row++) {
      int width = integer ? of(row, field) : rows.start(row, field + 1) - rows.start(row, field);
      min = Math.min(min, width);
      max = Math.max(max, width);
      sum += width;
    }
    least[field] = min;
    most[field] = max;
    mean[field] = (double) sum / (to - from);
  }
}
