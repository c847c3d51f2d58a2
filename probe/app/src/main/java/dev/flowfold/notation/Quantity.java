package dev.flowfold.notation;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads numbers with units. */
public final class Quantity {
  private static final Duration LONGEST = Duration.ofDays(3650);
  private static final long SECOND = 1_000_000_000L;

  private Quantity() {}

  public static Duration duration(String text) {
    Map<String, Long> units =
        Map.of(
            "ns",
            1L,
            "us",
            1000L,
            "ms",
            1_000_000L,
            "s",
            SECOND,
            "m",
            60 * SECOND,
            "min",
            60 * SECOND,
            "h",
            3600 * SECOND,
            "d",
            86_400 * SECOND);
    long nanos =
        text.strip().equals("0") ? 0 : scaled(text, units, "a duration; write 500ms, 30s or 10m");
    if (nanos > LONGEST.toNanos()) {
      throw new IllegalArgumentException("'" + text + "' is longer than ten years");
    }
    return Duration.ofNanos(nanos);
  }

  /** A duration that may have a sign. */
  public static Duration signedDuration(String text) {
    Duration length = duration(text.strip().replaceFirst("^[-+]", ""));
    return text.strip().startsWith("-") ? length.negated() : length;
  }

  /** A whole number, perhaps with {@code k}, {@code M} or {@code G}. */
  public static long count(String text) {
    String wanted = "a whole number; write 500, 64k or 2M";
    if (text.strip().matches("\\d*\\.\\d*")) {
      throw new IllegalArgumentException("'" + text + "' is not " + wanted);
    }
    return scaled(text, Map.of("", 1L, "k", 1000L, "m", 1_000_000L, "g", 1_000_000_000L), wanted);
  }

  /** A count, or a number in hex after {@code 0x}, that lies in a range. */
  public static long count(String text, long least, long most) {
    long value =
        text.strip().matches("(?i)0x\\p{XDigit}{1,15}") ? Long.decode(text.strip()) : count(text);
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          text + " is out of range; it must be from " + least + " to " + most);
    }
    return value;
  }

  /** Octets. */
  public static long size(String text) {
    Map<String, Long> units = new HashMap<>(Map.of("", 1L, "b", 1L));
    for (int power = 1; power <= 4; power++) {
      String prefix = "kmgt".substring(power - 1, power);
      units.put(prefix, (long) Math.pow(1000, power));
      units.put(prefix + "b", (long) Math.pow(1000, power));
      units.put(prefix + "ib", 1L << (10 * power));
    }
    return scaled(text, units, "a size; write 500kB, 64MB or 1GiB");
  }

  /** Bits a second. */
  public static long rate(String text) {
    Map<String, Long> units = new HashMap<>();
    for (String ending : List.of("bit", "bit/s", "bps")) {
      units.putAll(
          Map.of(
              ending,
              1L,
              "k" + ending,
              1000L,
              "m" + ending,
              1_000_000L,
              "g" + ending,
              1_000_000_000L));
    }
    return text.strip().equals("0")
        ? 0
        : scaled(text, units, "a rate; write 500kbit, 8Mbit or 0 for no limit");
  }

  /** A share above 0 and at most 1, written {@code 0.01}, {@code 1%} or {@code 1/100}. */
  public static double fraction(String text) {
    Matcher parts =
        Pattern.compile("(\\d*\\.?\\d+(?:[eE]-\\d{1,2})?) *(?:(%)|/(\\d+[kM]?))?")
            .matcher(text.strip());
    double share = 0;
    if (parts.matches()) {
      share =
          Double.parseDouble(parts.group(1))
              / (parts.group(2) != null
                  ? 100
                  : parts.group(3) != null ? (double) count(parts.group(3)) : 1);
    }
    if (!(share > 0 && share <= 1)) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a share above 0 and at most 1; write 0.01, 1% or 1/100");
    }
    return share;
  }

  private static long scaled(String text, Map<String, Long> units, String wanted) {
    Matcher parts =
        Pattern.compile("(\\d+(?:\\.\\d+)?) *([a-z/]*)")
            .matcher(text.strip().toLowerCase(Locale.ROOT));
    Long unit = parts.matches() ? units.get(parts.group(2)) : null;
    if (unit == null) {
      throw new IllegalArgumentException("'" + text + "' is not " + wanted);
    }
    BigDecimal value = new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unit));
    return value.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue();
  }
}
