package dev.flowfold.fold;

import dev.flowfold.ipfix.Template;
import java.util.Arrays;

/** An id that an exporter has given to one value of some fields. The table reuses instances. */
final class Definition {
  private static final Definition[] NONE = new Definition[0];
  private static final byte[] EMPTY = new byte[0];

  enum State {
    /** It has an id, and will be sent if a record turns out to use it. */
    PROPOSED,
    SENT,
    GONE
  }

  /** Where it is among the table's instances. */
  final int place;

  State state = State.GONE;
  int domain;
  int id;

  /** The plain fields and their value, by which the definition is found. */
  Template fields;

  byte[] value = EMPTY;
  int valueLength;
  int hash;

  /** The record that goes on the wire, and its template. */
  Template wireTemplate;

  byte[] wire = EMPTY;
  int wireLength;

  /** The definitions that this one refers to, and how many refer to this one. */
  Definition[] inner = NONE;

  int innerCount;
  int dependants;

  /** The last window that had this value, and the last that queued it to be sent. */
  long window;

  long queuedWindow;
  int sightings;

  /** Uses before this window, which count for half with each epoch since {@link #epoch}. */
  float heat;

  long epoch;

  long sentNanos;
  long usesSinceSent;
  boolean usedSinceRefresh;

  Definition(int place, Template fields) {
    this.place = place;
    this.fields = fields;
    this.wireTemplate = fields;
  }

  boolean isLive() {
    return state != State.GONE;
  }

  float heatAt(long nowEpoch) {
    long exponent = Double.MAX_EXPONENT - Math.min(nowEpoch - epoch, 128);
    return (float) (heat * Double.longBitsToDouble(exponent << 52));
  }

  /** Whether its value is that stretch, after which eight octets must be readable. */
  boolean has(byte[] data, int from, int to) {
    return valueLength == to - from && Hashes.difference(value, 0, data, from, valueLength) == 0;
  }

  void value(byte[] data, int from, int to) {
    valueLength = to - from;
    value = copy(data, from, valueLength, value);
  }

  void wire(Template template, byte[] data, int length) {
    wireTemplate = template;
    wireLength = length;
    wire = copy(data, 0, length, wire);
  }

  void dependOn(Definition other) {
    if (innerCount == inner.length) {
      inner = Arrays.copyOf(inner, innerCount + 2);
    }
    inner[innerCount++] = other;
    other.dependants++;
  }

  /** The copy has room for whole words. */
  private static byte[] copy(byte[] data, int from, int length, byte[] old) {
    boolean fits = old.length >= length && old.length <= length + 64;
    byte[] target = fits ? old : new byte[(length + 15) & -16];
    System.arraycopy(data, from, target, 0, length);
    return target;
  }
}
