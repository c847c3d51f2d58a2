package dev.flowfold.render;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Numbers as people read them, whatever the locale. */
public final class Figures {
  private Figures() {}

  /** Such as {@code 12,345}. */
  public static String grouped(long number) {
    StringBuilder digits = new StringBuilder(Long.toString(number));
    for (int at = digits.length() - 3; at > (number < 0 ? 1 : 0); at -= 3) {
      digits.insert(at, ',');
    }
    return digits.toString();
  }

  /** Such as {@code 1 record} and {@code 2,000 records}. */
  public static String counted(long number, String noun) {
    return grouped(number) + " " + noun + (number == 1 ? "" : "s");
  }

  /** A quotient that is not negative, to one decimal place. */
  static String ratio(long part, long whole) {
    long tenths = whole == 0 ? 0 : Math.round(10.0 * part / whole);
    return tenths / 10 + "." + tenths % 10;
  }

  /** As it would be typed: {@code 500ms}, {@code 30s}, {@code 10m}. */
  public static String duration(Duration duration) {
    if (duration.toNanosPart() % 1_000_000 != 0) {
      return duration.toNanos() + "ns";
    }
    long millis = duration.toMillis();
    if (millis % 1000 != 0) {
      return millis + "ms";
    }
    return millis % 60_000 == 0 && millis > 0 ? millis / 60_000 + "m" : millis / 1000 + "s";
  }

  /** To so many decimal places. */
  static String decimal(double value, int places) {
    return BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_UP).toPlainString();
  }

  /** Nanoseconds as milliseconds, to the microsecond. */
  static String millis(long nanos) {
    return decimal((double) nanos / 1e6, 3);
  }

  /** Such as {@code 2026-01-02 03:04:05.678}, in UTC. */
  public static String time(long epochNanos) {
    return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT)
        .format(Instant.ofEpochSecond(0, epochNanos).atOffset(ZoneOffset.UTC));
  }

  public static String percent(long part, long whole) {
    return ratio(100 * part, whole) + "%";
  }
}
