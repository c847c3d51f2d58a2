package dev.flowfold.notation;

import dev.flowfold.ipfix.Times;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.Locale;

/** Reads a point in time. */
public final class Moment {
  private Moment() {}

  /** Nanoseconds since 1970 of an ISO date and time, in the given zone unless it names its own. */
  public static long parse(String text, ZoneId zone) {
    String iso = text.strip().toUpperCase(Locale.ROOT).replace(' ', 'T');
    try {
      Instant instant =
          !iso.contains("T")
              ? LocalDate.parse(iso).atStartOfDay(zone).toInstant()
              : iso.matches(".*T.*[-+Z].*")
                  ? OffsetDateTime.parse(iso).toInstant()
                  : LocalDateTime.parse(iso).atZone(zone).toInstant();
      long seconds = instant.getEpochSecond();
      if (seconds < 0 || seconds >= Times.LATEST_NANOS / Times.NANOS_PER_SECOND) {
        throw new IllegalArgumentException(
            "'" + text + "' is out of range; times are from 1970 to 2115");
      }
      return Duration.between(Instant.EPOCH, instant).toNanos();
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a time; write 2026-01-02T15:04:05", e);
    }
  }
}
