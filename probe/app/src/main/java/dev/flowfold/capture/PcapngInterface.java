package dev.flowfold.capture;

/**
 * What an Interface Description Block says of its packets.
 *
 * @param resolution the {@code if_tsresol} option: a negative power of ten, or of two if the top
 *     bit is set
 */
record PcapngInterface(int linkType, long snapLength, int resolution, long offsetSeconds) {
  static final int MICROSECONDS = 6;

  private static final long NANOS_PER_SECOND = 1_000_000_000L;
  private static final int BINARY = 0x80;
  private static final long[] POWERS_OF_TEN = new long[19];

  /** Times are kept from 1970 to 2116, so that no difference of two overflows. */
  private static final long LATEST_NANOS = 1L << 62;

  static {
    POWERS_OF_TEN[0] = 1;
    for (int i = 1; i < POWERS_OF_TEN.length; i++) {
      POWERS_OF_TEN[i] = 10 * POWERS_OF_TEN[i - 1];
    }
  }

  static boolean isReadable(int resolution) {
    return resolution >= BINARY
        ? resolution - BINARY < Long.SIZE
        : resolution < POWERS_OF_TEN.length;
  }

  long tickNanos() {
    return resolution >= BINARY
        ? Math.max(1, NANOS_PER_SECOND >> (resolution - BINARY))
        : POWERS_OF_TEN[Math.max(0, 9 - resolution)];
  }

  long epochNanos(long ticks) {
    long nanos;
    if (resolution >= BINARY) {
      nanos = binaryNanos(ticks, resolution - BINARY);
    } else if (resolution <= 9) {
      nanos = ticks * POWERS_OF_TEN[9 - resolution];
    } else {
      nanos = Long.divideUnsigned(ticks, POWERS_OF_TEN[resolution - 9]);
    }
    return Math.max(0, Math.min(LATEST_NANOS, nanos + offsetSeconds * NANOS_PER_SECOND));
  }

  private static long binaryNanos(long ticks, int bits) {
    if (bits == 0) {
      return ticks * NANOS_PER_SECOND;
    }
    long fractionOf2To63 = ticks << (Long.SIZE - bits) >>> 1;
    return (ticks >>> bits) * NANOS_PER_SECOND
        + Math.multiplyHigh(fractionOf2To63, 2 * NANOS_PER_SECOND);
  }
}
