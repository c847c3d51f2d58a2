package dev.flowfold.cli;

import dev.flowfold.render.Figures;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the numbers, durations, sizes and rates of the command line. */
final class Quantities {
  private static final Duration LONGEST = Duration.ofDays(3650);

  private Quantities() {}

  static void register(CommandLine line) {
    line.registerConverter(Duration.class, Quantities::duration);
    line.setCaseInsensitiveEnumValuesAllowed(true).setOverwrittenOptionsAllowed(true);
    line.setUnmatchedOptionsAllowedAsOptionParameters(false);
  }

  static Duration duration(String text) {
    long second = 1_000_000_000L;
    Map<String, Long> units =
        Map.of(
            "ns",
            1L,
            "us",
            1000L,
            "ms",
            1_000_000L,
            "s",
            second,
            "m",
            60 * second,
            "min",
            60 * second,
            "h",
            3600 * second,
            "d",
            86_400 * second);
    long nanos =
        text.strip().equals("0") ? 0 : scaled(text, units, "a duration; write 500ms, 30s or 10m");
    if (nanos > LONGEST.toNanos()) {
      throw new TypeConversionException("'" + text + "' is longer than ten years");
    }
    return Duration.ofNanos(nanos);
  }

  /** Checks that an option's number lies in a range. */
  static long within(String option, long value, long least, long most) {
    if (value < least || value > most) {
      throw new UsageException(
          option + " is " + value + "; it must be from " + least + " to " + most);
    }
    return value;
  }

  static Duration atLeast(String option, Duration value, Duration least) {
    if (value.compareTo(least) < 0) {
      throw new UsageException(
          option + " is too short; it must be at least " + Figures.duration(least));
    }
    return value;
  }

  private static long scaled(String text, Map<String, Long> units, String wanted) {
    Matcher parts =
        Pattern.compile("(\\d+(?:\\.\\d+)?) *([a-z/]*)")
            .matcher(text.strip().toLowerCase(Locale.ROOT));
    Long unit = parts.matches() ? units.get(parts.group(2)) : null;
    if (unit == null) {
      throw new TypeConversionException("'" + text + "' is not " + wanted);
    }
    BigDecimal value = new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unit));
    return value.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue();
  }

  /** A whole number, perhaps with {@code k} or {@code M}. */
  static final class Count implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      String wanted = "a whole number; write 500, 64k or 2M";
      if (text.strip().matches("\\d*\\.\\d*")) {
        throw new TypeConversionException("'" + text + "' is not " + wanted);
      }
      return scaled(text, Map.of("", 1L, "k", 1000L, "m", 1_000_000L), wanted);
    }
  }

  /** Octets. */
  static final class Size implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      Map<String, Long> units = new HashMap<>(Map.of("", 1L, "b", 1L));
      for (int power = 1; power <= 4; power++) {
        String prefix = "kmgt".substring(power - 1, power);
        units.put(prefix, (long) Math.pow(1000, power));
        units.put(prefix + "b", (long) Math.pow(1000, power));
        units.put(prefix + "ib", 1L << (10 * power));
      }
      return scaled(text, units, "a size; write 500kB, 64MB or 1GiB");
    }
  }

  /** Bits a second; 0 for no limit. */
  static final class Rate implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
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
  }
}
