package dev.flowfold.collector;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/**
 * Follows the Sequence Numbers of one domain on one stream, and tells a message that was overtaken
 * from an exporter that has started again.
 */
final class SequenceTracker {
  static final int FOOTPRINT = 1280;

  /** The number of records in a message with a set that could not be read. */
  static final int UNKNOWN = -1;

  private static final int LONGEST_GAP = 1 << 24;
  private static final int REMEMBERED_GAPS = 64;
  private static final long GAP_OPEN_NANOS = TimeUnit.SECONDS.toNanos(10);

  enum Position {
    NEXT,
    /** It fills a recent gap. */
    LATE,
    /** It has only templates, and was overtaken by the message that shares its number. */
    STALE,
    /** It precedes the first message seen: overtaken at the start, or a restart. */
    BEFORE_FIRST,
    RESTART
  }

  private final int[] gapFrom = new int[REMEMBERED_GAPS];
  private final int[] gapTo = new int[REMEMBERED_GAPS];
  private final long[] gapNanos = new long[REMEMBERED_GAPS];
  private final boolean[] gapCounted = new boolean[REMEMBERED_GAPS];
  private int nextGap;
  private boolean started;
  private int first;
  private int latest;
  private int latestRecords;

  Position place(int sequence, boolean hasData, long nowNanos) {
    if (!started || (sequence == latest && latestRecords <= 0)) {
      return Position.NEXT;
    }
    if (sequence - latest > 0) {
      // From the upper half of the numbers, starting again looks like a leap forward.
      return sequence - latest < LONGEST_GAP ? Position.NEXT : Position.RESTART;
    }
    if (!hasData && (sequence == latest || (sequence != 0 && sequence - first > 0))) {
      return Position.STALE;
    }
    if (gapOf(sequence, nowNanos) >= 0) {
      return Position.LATE;
    }
    return sequence - first < 0 ? Position.BEFORE_FIRST : Position.RESTART;
  }

  /** Some exporters number every message 0, which begins nothing. */
  boolean begins(Position position, int sequence) {
    return !started || (position == Position.RESTART && sequence != latest);
  }

  /** The records that a message shows to be missing before it. */
  long skippedBy(Position position, int sequence) {
    return position == Position.NEXT && started && latestRecords != UNKNOWN
        ? Math.max(0, sequence - latest - latestRecords)
        : 0;
  }

  /** Notes a message, and returns how many records it brings that were counted as missing. */
  long advance(Position position, int sequence, int records, long nowNanos) {
    if (position == Position.STALE) {
      return 0;
    }
    if (position == Position.LATE) {
      return fill(gapOf(sequence, nowNanos), sequence, Math.max(0, records));
    }

    if (position != Position.NEXT || !started) {
      Arrays.fill(gapFrom, 0);
      Arrays.fill(gapTo, 0);
      first = sequence;
      started = true;
    } else {
      int expected = latest + Math.max(0, latestRecords);
      if (sequence - expected > 0) {
        remember(expected, sequence, nowNanos, latestRecords != UNKNOWN);
      }
    }
    latest = sequence;
    latestRecords = records;
    return 0;
  }

  private int fill(int gap, int sequence, int records) {
    int to = gapTo[gap];
    int end = to - sequence < records ? to : sequence + records;
    boolean counted = gapCounted[gap];
    gapTo[gap] = sequence;
    if (end != to) {
      remember(end, to, gapNanos[gap], counted);
    }
    return counted ? end - sequence : 0;
  }

  /** Takes the place of a gap that has been filled, or else of each of the others in turn. */
  private void remember(int from, int to, long nanos, boolean counted) {
    for (int tried = 0; tried < REMEMBERED_GAPS && gapFrom[nextGap] != gapTo[nextGap]; tried++) {
      nextGap = (nextGap + 1) % REMEMBERED_GAPS;
    }
    gapFrom[nextGap] = from;
    gapTo[nextGap] = to;
    gapNanos[nextGap] = nanos;
    gapCounted[nextGap] = counted;
    nextGap = (nextGap + 1) % REMEMBERED_GAPS;
  }

  private int gapOf(int sequence, long nowNanos) {
    for (int gap = 0; gap < REMEMBERED_GAPS; gap++) {
      if (Integer.compareUnsigned(sequence - gapFrom[gap], gapTo[gap] - gapFrom[gap]) < 0
          && nowNanos - gapNanos[gap] < GAP_OPEN_NANOS) {
        return gap;
      }
    }
    return -1;
  }
}
