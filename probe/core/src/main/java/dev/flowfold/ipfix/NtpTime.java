package dev.flowfold.ipfix;

/** The encoding of dateTimeMicroseconds and dateTimeNanoseconds (RFC 7011 section 6.1.9). */
public final class NtpTime {
  private static final long SECONDS_1900_TO_1970 = 2_208_988_800L;
  private static final long NANOS_PER_SECOND = 1_000_000_000L;
  private static final long LOW_32 = 0xFFFF_FFFFL;
  private static final long BELOW_MICROSECOND = 0x7FF;

  private NtpTime() {}

  /** Rounds up, so that readers that truncate and readers that round both get the nanosecond. */
  public static long fromEpochNanos(long nanos) {
    long seconds = Math.floorDiv(nanos, NANOS_PER_SECOND);
    long rest = nanos - seconds * NANOS_PER_SECOND;
    long fraction = ((rest << 32) + NANOS_PER_SECOND - 1) / NANOS_PER_SECOND;
    return (seconds + SECONDS_1900_TO_1970) << 32 | fraction;
  }

  /** Rounds up to a fraction whose low eleven bits are zero. */
  public static long fromEpochMicros(long micros) {
    return (fromEpochNanos(micros * 1000) + BELOW_MICROSECOND) & ~BELOW_MICROSECOND;
  }

  /** Takes the time to lie between 1968 and 2104, across the end of the NTP era in 2036. */
  public static long toEpochNanos(long ntp) {
    long seconds = (ntp >>> 32) + (ntp < 0 ? 0 : 1L << 32) - SECONDS_1900_TO_1970;
    return seconds * NANOS_PER_SECOND + (((ntp & LOW_32) * NANOS_PER_SECOND + (1L << 31)) >>> 32);
  }

  public static long toEpochMicros(long ntp) {
    return Math.floorDiv(toEpochNanos(ntp & ~BELOW_MICROSECOND) + 500, 1000);
  }
}
