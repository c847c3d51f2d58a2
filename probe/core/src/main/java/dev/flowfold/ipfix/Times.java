package dev.flowfold.ipfix;

/** Reads the four dateTime types as nanoseconds since 1970. */
public final class Times {
  public static final long NANOS_PER_MILLI = 1_000_000;
  public static final long NANOS_PER_SECOND = 1_000_000_000;

  /** Times are kept from 1970 to 2116, so that no sum or difference of two overflows. */
  public static final long LATEST_NANOS = (1L << 62) - 1;

  private Times() {}

  /** The nanoseconds in one unit of a type, or 0 if it is no time. */
  public static long unitNanos(DataType type) {
    return switch (type) {
      case DATE_TIME_SECONDS -> NANOS_PER_SECOND;
      case DATE_TIME_MILLISECONDS -> NANOS_PER_MILLI;
      case DATE_TIME_MICROSECONDS -> 1000;
      case DATE_TIME_NANOSECONDS -> 1;
      default -> 0;
    };
  }

  /** The position of the finest of a template's observation times, or -1. */
  public static int observationTimeOf(Template template) {
    return firstOf(template, 325, 324, 323, 322);
  }

  /**
   * The position of the first of those IANA elements that a template has at a time's full length,
   * or -1.
   */
  public static int firstOf(Template template, int... ianaIds) {
    for (int id : ianaIds) {
      int index = template.indexOf(id);
      if (index >= 0
          && template.field(index).length()
              == template.field(index).element().type().fullLength()) {
        return index;
      }
    }
    return -1;
  }

  public static long epochNanos(Template template, byte[] data, int recordOffset, int index) {
    return epochNanos(
        template.field(index).element().type(), template.unsigned(data, recordOffset, index));
  }

  /** The time that the octets of a field of that type, taken as one number, stand for. */
  public static long epochNanos(DataType type, long value) {
    return switch (type) {
      case DATE_TIME_SECONDS -> value * NANOS_PER_SECOND;
      case DATE_TIME_MILLISECONDS ->
          value < 0 || value > LATEST_NANOS / NANOS_PER_MILLI
              ? LATEST_NANOS
              : value * NANOS_PER_MILLI;
      case DATE_TIME_MICROSECONDS -> Math.max(0, NtpTime.toEpochMicros(value) * 1000);
      default -> Math.max(0, NtpTime.toEpochNanos(value));
    };
  }
}
