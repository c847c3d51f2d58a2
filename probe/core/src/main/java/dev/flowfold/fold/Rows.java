package dev.flowfold.fold;

import dev.flowfold.ipfix.Template;
import java.util.Arrays;

/** Plain records of one template, numbered, with quick access to any field. */
final class Rows {
  private static final int SMALL = 1024;

  private final Template template;
  private final int stride;
  private final boolean fixed;
  private byte[] data = new byte[SMALL];

  /** Field boundaries: one row's if the template is fixed, otherwise every row's. */
  private int[] starts;

  private int length;
  private int count;

  Rows(Template template) {
    this.template = template;
    this.stride = template.fieldCount() + 1;
    this.fixed = template.isFixed();
    this.starts = new int[stride];
    for (int i = 1; fixed && i < stride; i++) {
      starts[i] = starts[i - 1] + template.field(i - 1).length();
    }
  }

  Template template() {
    return template;
  }

  int count() {
    return count;
  }

  /** The records; it is always safe to read eight octets anywhere in them. */
  byte[] data() {
    return data;
  }

  /** The memory that the rows take. */
  int footprint() {
    return length + (fixed ? 0 : Integer.BYTES * stride * count);
  }

  /** Where a field starts; one past the last field gives the row's end. */
  int start(int row, int field) {
    return fixed ? row * starts[stride - 1] + starts[field] : starts[row * stride + field];
  }

  /** The octets of neighbouring fields, if they are the same in every row; else -1. */
  int length(int fromField, int toField) {
    return fixed ? starts[toField] - starts[fromField] : -1;
  }

  /** Puts where a field starts in each of some rows. */
  void locate(int[] rows, int rowCount, int field, int[] target) {
    for (int i = 0; i < rowCount; i++) {
      target[i] = start(rows[i], field);
    }
  }

  int end(int row) {
    return start(row, stride - 1);
  }

  /** Adds at most {@code most} of the records from {@code from}; returns where it stopped. */
  int add(byte[] source, int from, int to, int most) {
    int at = from;
    if (fixed) {
      int rows = Math.min(most, (to - from) / template.minimumLength());
      at += rows * template.minimumLength();
      count += rows;
    } else {
      for (int rows = 0; rows < most && at < to; rows++) {
        at = index(source, at, length - from);
      }
    }
    int needed = length + at - from + Long.BYTES;
    if (needed > data.length) {
      data = Arrays.copyOf(data, needed + needed / 2);
    }
    System.arraycopy(source, from, data, length, at - from);
    length += at - from;
    return at;
  }

  /** Drops all but the newest rows. */
  void keepNewest(int rows) {
    trim();
    int first = count - rows;
    int cut = rows == 0 ? length : start(first, 0);
    System.arraycopy(data, cut, data, 0, length - cut);
    length -= cut;
    for (int i = 0; !fixed && i < rows * stride; i++) {
      starts[i] = starts[first * stride + i] - cut;
    }
    count = rows;
  }

  /** Gives back memory that is far more than the rows need. */
  void trim() {
    if (!fixed && starts.length > 4 * stride * count + SMALL) {
      starts = Arrays.copyOf(starts, stride * (count + 1));
    }
    if (data.length > 4 * length + SMALL) {
      data = Arrays.copyOf(data, length + SMALL);
    }
  }

  private int index(byte[] source, int record, int shift) {
    if ((count + 1) * stride > starts.length) {
      starts = Arrays.copyOf(starts, 2 * (count + 1) * stride);
    }
    int at = record;
    for (int field = 0; field < stride - 1; field++) {
      starts[count * stride + field] = at + shift;
      at = template.fieldEnd(source, at, field);
    }
    starts[++count * stride - 1] = at + shift;
    return at;
  }
}
