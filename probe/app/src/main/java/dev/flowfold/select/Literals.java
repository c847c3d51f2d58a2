package dev.flowfold.select;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Times;
import dev.flowfold.notation.Moment;
import dev.flowfold.notation.Prefix;
import dev.flowfold.notation.Quantity;
import java.math.BigInteger;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads one value of an element's type, as RFC 7373 writes it or a little more freely. */
final class Literals {
  private static final int PROTOCOL_IDENTIFIER = 4;
  private static final Map<String, Integer> PROTOCOLS =
      Map.of(
          "icmp", 1, "igmp", 2, "tcp", 6, "udp", 17, "gre", 47, "esp", 50, "icmpv6", 58, "sctp",
          132);

  private Literals() {}

  static long integer(Element element, String text) {
    DataType type = element.type();
    String word = text.toLowerCase(Locale.ROOT);
    if (Times.unitNanos(type) > 0) {
      return Moment.parse(text, ZoneOffset.UTC);
    }
    if (type == DataType.BOOLEAN) {
      if (!word.equals("true") && !word.equals("false")) {
        throw unfit(element, text, "true or false");
      }
      return word.equals("true") ? 1 : 2;
    }
    Integer protocol = element.is(PROTOCOL_IDENTIFIER) ? PROTOCOLS.get(word) : null;
    if (protocol != null) {
      return protocol;
    }
    BigInteger value =
        word.matches("0x\\p{XDigit}+")
            ? new BigInteger(word.substring(2), 16)
            : word.matches("-?\\d+")
                ? new BigInteger(word)
                : word.matches("\\d+(\\.\\d+)?[kmg]")
                    ? BigInteger.valueOf(Quantity.count(word))
                    : null;
    int bits = Byte.SIZE * type.fullLength();
    if (value == null
        || (type.isSigned()
            ? value.bitLength() >= bits
            : value.signum() < 0 || value.bitLength() > bits)) {
      throw unfit(element, text, "a whole number that fits " + bits + " bits");
    }
    return value.longValue();
  }

  static double real(Element element, String text) {
    if (!text.matches("-?\\d*\\.?\\d+([eE]-?\\d+)?")) {
      throw unfit(element, text, "a number");
    }
    return Double.parseDouble(text);
  }

  static Prefix prefix(List<Element> elements, String text) {
    Prefix prefix = Prefix.parse(text);
    if (elements.stream()
        .noneMatch(element -> element.type().fullLength() == prefix.first().length)) {
      throw unfit(
          elements.get(0),
          text,
          "an address of that version, or use sourceAddress or destinationAddress, which take"
              + " both");
    }
    return prefix;
  }

  static byte[] octets(Element element, String text) {
    String hex = text.replaceAll("^0[xX]|[-:]", "");
    int length = element.type().fullLength();
    if (!hex.matches("\\p{XDigit}+")
        || hex.length() % 2 != 0
        || (length != Field.VARIABLE && hex.length() != 2 * length)) {
      throw unfit(element, text, "its octets in hex");
    }
    return HexFormat.of().parseHex(hex);
  }

  private static IllegalArgumentException unfit(Element element, String text, String wanted) {
    return new IllegalArgumentException(
        "'" + text + "' is no value of " + element + "; give " + wanted);
  }
}
