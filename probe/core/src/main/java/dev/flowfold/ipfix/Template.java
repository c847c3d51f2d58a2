package dev.flowfold.ipfix;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a record: a Template, or an Options Template if it has scope fields. It is a value
 * and has no id, since ids belong to a Transport Session.
 */
public final class Template {
  private final int scopeCount;
  private final List<Field> fields;
  private final int[] lengths;

  /** Where the fields start, up to the first of variable length. */
  private final int[] starts;

  private final int minimumLength;
  private final boolean fixed;
  private final boolean lists;
  private final int hash;
  private final int fingerprint;

  public Template(int scopeCount, List<Field> fields) {
    if (scopeCount < 0 || scopeCount > fields.size()) {
      throw new IllegalArgumentException(scopeCount + " scopes among " + fields.size() + " fields");
    }
    this.scopeCount = scopeCount;
    this.fields = List.copyOf(fields);
    this.lengths = new int[fields.size()];
    int shortest = 0;
    boolean allFixed = true;
    boolean anyList = false;
    for (int i = 0; i < lengths.length; i++) {
      Field field = this.fields.get(i);
      lengths[i] = field.length();
      shortest += field.isVariable() ? 1 : field.length();
      allFixed &= !field.isVariable();
      anyList |= field.element().type().isList();
    }
    this.starts = starts(lengths);
    this.minimumLength = shortest;
    this.fixed = allFixed;
    this.lists = anyList;
    long seeded = scopeCount;
    int stable = 1;
    for (Field field : this.fields) {
      Element element = field.element();
      seeded =
          Seeded.hash(
              seeded
                  ^ ((long) element.enterprise() << 32
                      | (long) element.id() << 16
                      | field.length()));
      stable = 31 * stable + (element.enterprise() * 32771 + element.id()) * 31 + field.length();
    }
    this.hash = (int) seeded;
    this.fingerprint = stable * 31 + scopeCount;
  }

  private static int[] starts(int[] lengths) {
    int[] starts = new int[lengths.length + 1];
    int known = 0;
    for (; known < lengths.length && lengths[known] != Field.VARIABLE; known++) {
      starts[known + 1] = starts[known] + lengths[known];
    }
    return Arrays.copyOf(starts, known + 1);
  }

  /** A Template of the named elements at their full widths. */
  public static Template of(String... names) {
    return options(0, names);
  }

  /** An Options Template of the named elements at their full widths, the scopes first. */
  public static Template options(int scopeCount, String... names) {
    List<Field> fields = new ArrayList<>();
    for (String name : names) {
      fields.add(Field.of(name));
    }
    return new Template(scopeCount, fields);
  }

  public int scopeCount() {
    return scopeCount;
  }

  public boolean isOptions() {
    return scopeCount > 0;
  }

  public List<Field> fields() {
    return fields;
  }

  public Field field(int index) {
    return fields.get(index);
  }

  public int fieldCount() {
    return lengths.length;
  }

  /** Whether every record has the same length. */
  public boolean isFixed() {
    return fixed;
  }

  /** Whether a field is structured data (RFC 6313). */
  public boolean hasLists() {
    return lists;
  }

  /** The length of the shortest record, which is every record's if {@link #isFixed}. */
  public int minimumLength() {
    return minimumLength;
  }

  /** Octets that this template takes in a Template Set. */
  public int recordedLength() {
    int length = isOptions() ? 6 : 4;
    for (Field field : fields) {
      length += field.specifierLength();
    }
    return length;
  }

  /** The position of the first field of that IANA element, or -1. */
  public int indexOf(int ianaId) {
    for (int i = 0; i < lengths.length; i++) {
      if (fields.get(i).element().is(ianaId)) {
        return i;
      }
    }
    return -1;
  }

  /** The position of the first field of that element, or -1. One of our own goes by its name. */
  public int indexOf(Element element) {
    for (int i = 0; i < lengths.length; i++) {
      if (fields.get(i).element().name().equals(element.name())) {
        return i;
      }
    }
    return -1;
  }

  public int indexOf(String name) {
    return indexOf(Element.named(name));
  }

  public boolean has(int ianaId) {
    return indexOf(ianaId) >= 0;
  }

  /** This template with one more field at its end. */
  public Template with(Field more) {
    List<Field> longer = new ArrayList<>(fields);
    longer.add(more);
    return new Template(scopeCount, longer);
  }

  /** This template with every field {@link Field#plain plain}. */
  public Template plain() {
    List<Field> plain = new ArrayList<>();
    for (Field field : fields) {
      plain.add(field.plain());
    }
    return plain.equals(fields) ? this : new Template(scopeCount, plain);
  }

  /** Where the record that starts at {@code offset} ends, or -1 if that is past {@code limit}. */
  public int recordEnd(byte[] data, int offset, int limit) {
    if (fixed) {
      return limit - offset >= minimumLength ? offset + minimumLength : -1;
    }
    int at = offset;
    for (int length : lengths) {
      if (length != Field.VARIABLE) {
        at += length;
      } else if (at < limit && at + VariableLength.prefixLength(data, at) <= limit) {
        at = VariableLength.end(data, at);
      } else {
        return -1;
      }
    }
    return at <= limit ? at : -1;
  }

  /** Where a field of a whole record starts, its length prefix included. */
  public int fieldStart(byte[] data, int recordOffset, int index) {
    int known = Math.min(index, starts.length - 1);
    int at = recordOffset + starts[known];
    for (int i = known; i < index; i++) {
      at = fieldEnd(data, at, i);
    }
    return at;
  }

  /** Where the value begins in the field that starts at {@code start}. */
  public int valueStart(byte[] data, int start, int index) {
    return lengths[index] == Field.VARIABLE
        ? start + VariableLength.prefixLength(data, start)
        : start;
  }

  /** Where the field that starts at {@code start} ends. */
  public int fieldEnd(byte[] data, int start, int index) {
    int length = lengths[index];
    return length == Field.VARIABLE ? VariableLength.end(data, start) : start + length;
  }

  /** A copy of the value of a field of a whole record. */
  public byte[] value(byte[] data, int recordOffset, int index) {
    int start = fieldStart(data, recordOffset, index);
    return Arrays.copyOfRange(data, valueStart(data, start, index), fieldEnd(data, start, index));
  }

  /** The value of an unsigned field of a whole record. */
  public long unsigned(byte[] data, int recordOffset, int index) {
    if (fixed) {
      return Octets.unsigned(data, recordOffset + starts[index], lengths[index]);
    }
    int start = fieldStart(data, recordOffset, index);
    int value = valueStart(data, start, index);
    return Octets.unsigned(data, value, fieldEnd(data, start, index) - value);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other == this
        || (other instanceof Template that
            && hash == that.hash
            && scopeCount == that.scopeCount
            && fields.equals(that.fields));
  }

  /**
   * A hash that is the same in every run, as {@link #hashCode} is not; others can make it collide.
   */
  public int fingerprint() {
    return fingerprint;
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return isOptions() ? scopeCount + " scopes of " + fields : fields.toString();
  }
}
