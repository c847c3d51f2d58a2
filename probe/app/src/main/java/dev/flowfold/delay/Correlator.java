package dev.flowfold.delay;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Merges the points' reports in the order of time, and gives each to the legs that it lies on. It
 * goes no further than the slowest point has come, so it does not matter which comes first.
 */
public final class Correlator {
  private static final long TURN_MILLIS = 100;

  /** How long a point may be silent once another's queue is full. */
  private static final long CROWDED_NANOS = TimeUnit.SECONDS.toNanos(3);

  /** A point as it is given, and how far its clock is ahead. */
  public record Source(String name, boolean live, Duration offset) {}

  private static final class Cursor {
    final Point point;
    @Nullable Sightings chunk;
    int row;

    Cursor(Point point) {
      this.point = point;
    }

    /** The next report's time, or the greatest long if none is at hand. */
    long time() {
      return chunk == null ? Long.MAX_VALUE : chunk.time(row);
    }
  }

  private final Semaphore news = new Semaphore(0);
  private final List<Point> points = new ArrayList<>();
  private final List<Leg> legs = new ArrayList<>();
  private final Cursor[] cursors;
  private final DelayOptions options;
  private long clockNanos;

  public Correlator(List<Source> sources, DelayOptions options, Findings findings) {
    this.options = options;
    Room room = new Room(sources.size());
    for (Source source : sources) {
      Point point = new Point(Character.toString('A' + points.size()), source, room, news);
      if (!points.isEmpty()) {
        legs.add(
            new Leg(points.size(), points.get(points.size() - 1), point, room, options, findings));
      }
      points.add(point);
    }
    cursors = points.stream().map(Cursor::new).toArray(Cursor[]::new);
  }

  public List<Point> points() {
    return points;
  }

  public List<Leg> legs() {
    return legs;
  }

  /** Works until every point has ended, and calls {@code onPause} whenever it has to wait. */
  public void run(Runnable onPause) {
    long movedWallNanos = System.nanoTime();
    boolean settled = false;
    while (!hasEnded()) {
      if (merge(horizonNanos())) {
        movedWallNanos = System.nanoTime();
        settled = false;
        continue;
      }
      if (!settled
          && isLive()
          && System.nanoTime() - movedWallNanos > options.window().plus(Point.HOLD).toNanos()) {
        settled = true;
        settle();
      }
      onPause.run();
      await();
    }
    legs.forEach(Leg::finish);
  }

  /** Lets the points' threads go on, although nothing more will be read. */
  public void abandon() {
    points.forEach(point -> point.handover.abandon());
  }

  private boolean isLive() {
    return points.stream().anyMatch(point -> point.live);
  }

  /** Also gives a chunk to each cursor that can have one. */
  private boolean hasEnded() {
    boolean ended = true;
    for (Cursor cursor : cursors) {
      if (cursor.chunk == null) {
        cursor.chunk = cursor.point.handover.poll();
      }
      ended &= cursor.chunk == null && cursor.point.handover.horizonNanos() == Long.MAX_VALUE;
    }
    return ended;
  }

  /** The time up to which no point that is worth waiting for has anything more to give. */
  private long horizonNanos() {
    boolean crowded = false;
    for (Point point : points) {
      crowded |= point.live && point.handover.isFull();
    }
    long patience =
        Math.min(options.lateness().toNanos(), crowded ? CROWDED_NANOS : Long.MAX_VALUE);
    long horizon = Long.MAX_VALUE;
    for (Cursor cursor : cursors) {
      Point point = cursor.point;
      if (cursor.chunk == null
          && !(point.live && System.nanoTime() - point.heardWallNanos > patience)) {
        horizon = Math.min(horizon, point.handover.horizonNanos());
      }
    }
    return horizon;
  }

  /** Merges up to that time or the end of a chunk; returns whether anything moved. */
  private boolean merge(long horizonNanos) {
    long before = clockNanos;
    boolean merged = take(horizonNanos, true);
    if (!merged && horizonNanos != Long.MAX_VALUE && isLive()) {
      clockNanos = Math.max(clockNanos, horizonNanos);
      legs.forEach(leg -> leg.advance(clockNanos));
    }
    return merged || clockNanos != before;
  }

  private boolean take(long horizonNanos, boolean keepsTime) {
    for (boolean merged = false; ; merged = true) {
      int first = 0;
      for (int i = 1; i < cursors.length; i++) {
        first = cursors[i].time() < cursors[first].time() ? i : first;
      }
      Cursor cursor = cursors[first];
      Sightings chunk = cursor.chunk;
      if (chunk == null || cursor.time() > horizonNanos) {
        return merged;
      }
      if (keepsTime) {
        clockNanos = Math.max(clockNanos, cursor.time());
      }
      int at = cursor.row * Sightings.STRIDE;
      if (first > 0) {
        legs.get(first - 1).see(Pairs.SECOND, chunk.words, at, clockNanos);
      }
      if (first < legs.size()) {
        legs.get(first).see(Pairs.FIRST, chunk.words, at, clockNanos);
      }
      if (++cursor.row == chunk.count) {
        cursor.point.handover.recycle(chunk);
        cursor.chunk = null;
        cursor.row = 0;
        return true;
      }
    }
  }

  /** When the traffic stops, so does the clock; the last packets must not wait for more. */
  private void settle() {
    if (clockNanos > 0) {
      while (!hasEnded() && take(clockNanos + options.window().toNanos(), false)) {
        // The point downstream is ahead of the other by the delay.
      }
      legs.forEach(leg -> leg.settle(clockNanos));
    }
  }

  private void await() {
    try {
      if (news.tryAcquire(TURN_MILLIS, TimeUnit.MILLISECONDS)) {
        news.drainPermits();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }
}
