package dev.flowfold.select;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Times;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value, a range or a prefix as it is typed for some element, and where a field lies from it. */
sealed interface ValueRange {
  enum Place {
    BELOW,
    INSIDE,
    ABOVE,
    /** Not comparable, as an address of the other version is not. */
    APART;

    static Place of(int againstLeast, int againstGreatest) {
      return againstLeast < 0 ? BELOW : againstGreatest > 0 ? ABOVE : INSIDE;
    }
  }

  Place place(byte[] data, int from, int to);

  /** The one value in the range, at its element's full length; or null. */
  default byte @Nullable [] single() {
    return null;
  }

  default boolean sharesBits(long value) {
    return false;
  }

  /** Reads a value for an element, or for either of an IPv4 and an IPv6 one. */
  static ValueRange parse(List<Element> elements, String text) {
    Element element = elements.get(0);
    DataType type = element.type();
    if (type == DataType.STRING) {
      return new Bytes(type, text.getBytes(UTF_8), text.getBytes(UTF_8));
    }
    // A time and a MAC address may have dashes of their own.
    boolean dashes = Times.unitNanos(type) > 0 || type == DataType.MAC_ADDRESS;
    String[] ends = text.split(dashes ? "\\.\\." : "\\.\\.|(?<=[^-])(?<!\\d\\.\\d{1,9}[eE])-", 2);
    String least = ends[0];
    String greatest = ends[ends.length - 1];
    ValueRange range =
        switch (type) {
          case FLOAT32, FLOAT64 ->
              new Reals(Literals.real(element, least), Literals.real(element, greatest));
          case IPV4_ADDRESS, IPV6_ADDRESS ->
              new Bytes(
                  type,
                  Literals.prefix(elements, least).first(),
                  Literals.prefix(elements, greatest).last());
          case MAC_ADDRESS,
              OCTET_ARRAY,
              UNSIGNED256,
              BASIC_LIST,
              SUB_TEMPLATE_LIST,
              SUB_TEMPLATE_MULTI_LIST ->
              new Bytes(type, Literals.octets(element, least), Literals.octets(element, greatest));
          default ->
              new Integers(
                  type, Literals.integer(element, least), Literals.integer(element, greatest));
        };
    if (range.isEmpty()) {
      throw new IllegalArgumentException(
          "nothing lies in the range " + text + "; write the lower end first");
    }
    return range;
  }

  boolean isEmpty();

  /** Integers, truth values, and times in nanoseconds. */
  record Integers(DataType type, long least, long greatest) implements ValueRange {
    @Override
    public Place place(byte[] data, int from, int to) {
      if (to == from || to - from > Long.BYTES) {
        return Place.APART;
      }
      long value =
          type.isSigned()
              ? Octets.signed(data, from, to - from)
              : Octets.unsigned(data, from, to - from);
      value = Times.unitNanos(type) > 0 ? Times.epochNanos(type, value) : value;
      return Place.of(compare(value, least), compare(value, greatest));
    }

    @Override
    public byte @Nullable [] single() {
      byte[] value = new byte[type.fullLength()];
      Octets.put(value, 0, value.length, least);
      return least == greatest && Times.unitNanos(type) == 0 ? value : null;
    }

    @Override
    public boolean sharesBits(long value) {
      return (value & least) != 0;
    }

    @Override
    public boolean isEmpty() {
      return compare(least, greatest) > 0;
    }

    private int compare(long a, long b) {
      return type.isSigned() ? Long.compare(a, b) : Long.compareUnsigned(a, b);
    }
  }

  record Reals(double least, double greatest) implements ValueRange {
    @Override
    public Place place(byte[] data, int from, int to) {
      double value = Octets.real(data, from, to - from);
      return Double.isNaN(value)
          ? Place.APART
          : value < least ? Place.BELOW : value > greatest ? Place.ABOVE : Place.INSIDE;
    }

    @Override
    public boolean isEmpty() {
      return least > greatest;
    }
  }

  /** Addresses, texts and octets, in the order of a dictionary. */
  final class Bytes implements ValueRange {
    private final boolean text;
    private final byte[] least;
    private final byte[] greatest;

    Bytes(DataType type, byte[] least, byte[] greatest) {
      this.text = type == DataType.STRING;
      this.least = least;
      this.greatest = greatest;
    }

    @Override
    public Place place(byte[] data, int from, int to) {
      int end = to;
      while (text && end > from && data[end - 1] == 0) {
        end--;
      }
      if (!text && end - from != least.length) {
        return Place.APART;
      }
      return Place.of(
          Arrays.compareUnsigned(data, from, end, least, 0, least.length),
          Arrays.compareUnsigned(data, from, end, greatest, 0, greatest.length));
    }

    @Override
    public byte @Nullable [] single() {
      return Arrays.equals(least, greatest) ? least : null;
    }

    @Override
    public boolean isEmpty() {
      return least.length != greatest.length || Arrays.compareUnsigned(least, greatest) > 0;
    }
  }
}
