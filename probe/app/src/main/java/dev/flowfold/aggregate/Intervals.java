package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Times;
import dev.flowfold.notation.Moment;
import dev.flowfold.notation.Quantity;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;

/**
 * How time is cut up. Times are milliseconds since 1970; an interval holds its start and not its
 * end.
 */
public sealed interface Intervals {
  /** No cutting: one record spans all of a key's flows. */
  Intervals NONE = new Listed(new long[0]);

  /** The end of the last interval there is. */
  long END_OF_TIME = Times.LATEST_NANOS / Times.NANOS_PER_MILLI + 1;

  /** The start of the interval in which a time lies. */
  long startOf(long millis);

  long endOf(long startMillis);

  /**
   * Reads {@code 5m}, {@code day}, {@code month}, "none", or a list of times or of times of day.
   *
   * @throws IllegalArgumentException if it is none of those
   */
  static Intervals parse(String text, ZoneId zone) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    List<String> list = Arrays.stream(word.split(",", -1)).map(String::strip).toList();
    if (word.equals("none")) {
      return NONE;
    } else if (word.equals("day")) {
      return new Daily(List.of(LocalTime.MIDNIGHT), zone);
    } else if (word.equals("month")) {
      return new Monthly(zone);
    } else if (list.stream().allMatch(each -> each.matches("([01]?\\d|2[0-3])(:[0-5]\\d){1,2}"))) {
      return new Daily(
          list.stream()
              .map(each -> LocalTime.parse(each.indexOf(':') == 1 ? "0" + each : each))
              .distinct()
              .sorted()
              .toList(),
          zone);
    } else if (word.matches("\\d{4}-.*")) {
      return new Listed(
          list.stream()
              .mapToLong(each -> Moment.parse(each, zone) / Times.NANOS_PER_MILLI)
              .distinct()
              .sorted()
              .toArray());
    }
    long nanos = word.matches("[\\d.]+ *[a-z]{1,3}") ? Quantity.duration(word).toNanos() : 0;
    if (nanos == 0 || nanos % Times.NANOS_PER_MILLI != 0) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is no interval; write 5m, day, month, none, 08:00,18:00 or a list of dates and"
              + " times");
    }
    return new Regular(nanos / Times.NANOS_PER_MILLI);
  }

  record Regular(long lengthMillis) implements Intervals {
    @Override
    public long startOf(long millis) {
      return millis - millis % lengthMillis;
    }

    @Override
    public long endOf(long startMillis) {
      return startMillis + lengthMillis;
    }
  }

  /** Boundaries at the same times of each day, by the wall clock of a zone. */
  record Daily(List<LocalTime> times, ZoneId zone) implements Intervals {
    @Override
    public long startOf(long millis) {
      return around(millis).filter(boundary -> boundary <= millis).max().orElse(0);
    }

    @Override
    public long endOf(long startMillis) {
      return around(startMillis).filter(boundary -> boundary > startMillis).min().orElseThrow();
    }

    private LongStream around(long millis) {
      LocalDate day = LocalDate.ofInstant(Instant.ofEpochMilli(millis), zone);
      return LongStream.rangeClosed(-2, 2)
          .flatMap(
              days ->
                  times.stream()
                      .mapToLong(
                          time ->
                              1000
                                  * ZonedDateTime.of(day.plusDays(days), time, zone)
                                      .toEpochSecond()))
          .filter(boundary -> boundary >= 0);
    }
  }

  record Monthly(ZoneId zone) implements Intervals {
    @Override
    public long startOf(long millis) {
      return Math.max(0, boundary(millis, 0));
    }

    @Override
    public long endOf(long startMillis) {
      return boundary(startMillis, 1);
    }

    private long boundary(long millis, int months) {
      return 1000
          * LocalDate.ofInstant(Instant.ofEpochMilli(millis), zone)
              .withDayOfMonth(1)
              .plusMonths(months)
              .atStartOfDay(zone)
              .toEpochSecond();
    }
  }

  /** What lies before the first boundary, or after the last, has an interval too. */
  final class Listed implements Intervals {
    private final long[] boundaries;

    private Listed(long[] boundaries) {
      this.boundaries = boundaries;
    }

    @Override
    public long startOf(long millis) {
      int next = next(millis);
      return next == 0 ? 0 : boundaries[next - 1];
    }

    @Override
    public long endOf(long startMillis) {
      int next = next(startMillis);
      return next == boundaries.length ? END_OF_TIME : boundaries[next];
    }

    private int next(long millis) {
      int found = Arrays.binarySearch(boundaries, millis);
      return found >= 0 ? found + 1 : -found - 1;
    }
  }
}
