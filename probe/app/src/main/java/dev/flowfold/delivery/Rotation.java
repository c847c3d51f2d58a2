package dev.flowfold.delivery;

/**
 * When a file ends and the next begins.
 *
 * @param seconds the period, counted from 1970, or 0
 * @param octets the size before compression, or 0
 */
public record Rotation(long seconds, long octets) {
  public static final Rotation NEVER = new Rotation(0, 0);

  public boolean isEver() {
    return seconds > 0 || octets > 0;
  }

  /** The start of the period in which a time lies. */
  long periodStart(long epochSeconds) {
    return seconds == 0 ? epochSeconds : epochSeconds - epochSeconds % seconds;
  }

  boolean isDue(long openedSeconds, long nowSeconds, long writtenOctets) {
    return (octets > 0 && writtenOctets >= octets)
        || (seconds > 0 && periodStart(nowSeconds) > periodStart(openedSeconds));
  }
}
