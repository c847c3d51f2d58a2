package dev.flowfold.delay;

import dev.flowfold.ipfix.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The reports that a point is known to have lost, and about when. Each excuses one packet that the
 * point seems not to have seen. The point's thread notes them, and the correlator's draws on them.
 */
final class Gaps {
  private static final int MAX_GAPS = 4096;

  private static final class Gap {
    long fromNanos;
    long toNanos;
    final long[] left = new long[2];
  }

  private final Deque<Gap> noted = new ArrayDeque<>();
  private final Deque<Gap> published = new ArrayDeque<>();
  private final NavigableMap<Long, Long> absences = new TreeMap<>();
  private volatile long missing;

  long missing() {
    return missing;
  }

  /** A negative count takes back reports that have come after all. */
  synchronized void note(long count, long oneNanos, long otherNanos) {
    missing += count;
    Gap gap = noted.isEmpty() ? published.peekLast() : noted.peekLast();
    if (count > 0 && noted.size() < MAX_GAPS) {
      gap = new Gap();
      gap.fromNanos = Math.min(oneNanos, otherNanos);
      noted.addLast(gap);
    }
    if (gap != null) {
      gap.toNanos = count > 0 ? Math.max(oneNanos, otherNanos) : gap.toNanos;
      gap.left[0] += count;
      gap.left[1] += count;
    }
  }

  /**
   * Notes, or corrects, a time between two of the point's sessions in which it may not have been
   * observing.
   */
  synchronized void absent(long fromNanos, long toNanos) {
    absences.put(fromNanos, toNanos);
    if (absences.size() > MAX_GAPS) {
      absences.pollFirstEntry();
    }
  }

  synchronized boolean wasAbsent(long fromNanos, long toNanos) {
    Map.Entry<Long, Long> absence = absences.lowerEntry(toNanos);
    return absence != null
        && fromNanos < absence.getValue()
        && absence.getKey() < absence.getValue();
  }

  /** Widens the new gaps by as much as the stream has been out of order. */
  synchronized void publish(long disorderNanos) {
    for (Gap gap = noted.pollFirst(); gap != null; gap = noted.pollFirst()) {
      gap.fromNanos -= disorderNanos;
      gap.toNanos = Math.min(Times.LATEST_NANOS, gap.toNanos + disorderNanos);
      published.addLast(gap);
      if (published.size() > MAX_GAPS) {
        Gap oldest = published.removeFirst();
        Gap next = published.getFirst();
        next.fromNanos = Math.min(next.fromNanos, oldest.fromNanos);
        next.left[0] += oldest.left[0];
        next.left[1] += oldest.left[1];
      }
    }
  }

  /**
   * Whether a report from about that time is missing, which then excuses no other packet.
   *
   * @param side which side of its leg the point is on, since it may be in two
   */
  synchronized boolean excuses(int side, long timeNanos, long slackNanos) {
    for (Iterator<Gap> gaps = published.iterator(); gaps.hasNext(); ) {
      Gap gap = gaps.next();
      if (gap.fromNanos - slackNanos > timeNanos) {
        return false;
      }
      if (gap.left[side] > 0 && timeNanos <= gap.toNanos + slackNanos) {
        gap.left[side]--;
        return true;
      }
      if (timeNanos - gap.toNanos > 4 * Math.max(slackNanos, Times.NANOS_PER_SECOND)) {
        gaps.remove();
      }
    }
    return false;
  }
}
