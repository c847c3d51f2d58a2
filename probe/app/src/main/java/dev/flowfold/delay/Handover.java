package dev.flowfold.delay;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Carries one point's sorted reports from its thread to the correlator's, a few thousand at a time.
 */
final class Handover implements Sorter.Queue {
  private static final int CHUNK_ROWS = 4096;
  private static final long CHUNK_OCTETS = (long) CHUNK_ROWS * Sightings.STRIDE * Long.BYTES;
  private static final int FILE_CHUNKS = 48;
  private static final int LIVE_CHUNKS = 512;

  private final Deque<Sightings> full = new ArrayDeque<>();
  private final Deque<Sightings> spare = new ArrayDeque<>();
  private final Semaphore room;
  private final Semaphore news;

  private @Nullable Sightings filling;
  private long horizonNanos = Long.MIN_VALUE;
  private long releasedNanos = Long.MIN_VALUE;
  private volatile boolean abandoned;

  /** The semaphore is released whenever there is something new. */
  Handover(boolean live, Room heap, Semaphore news) {
    long affordable = Math.max(2, heap.queueOctets() / CHUNK_OCTETS);
    this.room = new Semaphore((int) Math.min(live ? LIVE_CHUNKS : FILE_CHUNKS, affordable));
    this.news = news;
  }

  /** Waits while there is no room. */
  @Override
  public void add(Sightings source, int row) {
    Sightings chunk = filling != null ? filling : begin();
    chunk.add(source, row);
    if (chunk.count == CHUNK_ROWS) {
      publish(Long.MIN_VALUE);
    }
  }

  /** Hands over what has been added, and says that nothing up to that time is still to come. */
  synchronized void publish(long untilNanos) {
    Sightings chunk = filling;
    filling = null;
    if (chunk != null && !abandoned) {
      releasedNanos = Math.max(releasedNanos, chunk.time(chunk.count - 1));
      append(chunk);
    }
    horizonNanos = Math.max(releasedNanos, Math.max(horizonNanos, untilNanos));
    news.release();
  }

  /** The next chunk, which goes back by {@link #recycle}. */
  synchronized @Nullable Sightings poll() {
    return full.pollFirst();
  }

  synchronized void recycle(Sightings chunk) {
    chunk.count = 0;
    spare.addLast(chunk);
    room.release();
  }

  /** No report that is yet to be polled is older than this, unless it is late. */
  synchronized long horizonNanos() {
    return full.isEmpty() ? horizonNanos : Long.MIN_VALUE;
  }

  boolean isFull() {
    return room.availablePermits() == 0;
  }

  /** Says that nobody polls any more. */
  void abandon() {
    abandoned = true;
    room.release();
  }

  /** A slow source's chunks are nearly empty, and would use up the room if they were not joined. */
  private void append(Sightings chunk) {
    Sightings last = full.peekLast();
    if (last == null || last.count + chunk.count > CHUNK_ROWS) {
      full.addLast(chunk);
      return;
    }
    for (int row = 0; row < chunk.count; row++) {
      last.add(chunk, row);
    }
    recycle(chunk);
  }

  private Sightings begin() {
    if (!abandoned) {
      room.acquireUninterruptibly();
    }
    synchronized (this) {
      Sightings chunk = spare.isEmpty() ? new Sightings(CHUNK_ROWS) : spare.removeLast();
      filling = chunk;
      return chunk;
    }
  }
}
