package dev.flowfold.delivery;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Batch;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The plain batches that a destination has yet to take, in order: first a bounded queue in memory,
 * then a bounded spool, if there is one. One thread offers and another polls.
 */
public final class Backlog {
  /** What the source does when there is no room. */
  public enum WhenFull {
    WAIT,
    /** It waits for a destination that is only slow, and drops while it is away. */
    WAIT_IF_CONNECTED,
    DROP
  }

  private static final int BATCH_OVERHEAD = 128;

  /** A share of the batch's template, which most batches have in common with others. */
  private static final int FIELD_OVERHEAD = 24;

  private static final int WORTH_REUSING = Batch.FULL_OCTETS / 2;
  private static final long NONE = -1;

  private final Deque<Batch> queue = new ArrayDeque<>();
  private final Deque<Batch> spare = new ArrayDeque<>();
  private final Drops drops = new Drops();
  private final String name;
  private final long maxOctets;
  private final WhenFull whenFull;
  private final @Nullable Spool spool;
  private long octets;

  /** The spool's file whose batches are in the queue or on their way. */
  private long onLoan = NONE;

  private boolean connected;
  private boolean hurried;
  private boolean ended;
  private boolean abandoned;
  private boolean spoolFailed;

  public Backlog(String name, long maxOctets, WhenFull whenFull, @Nullable Spool spool) {
    this.name = name;
    this.maxOctets = maxOctets;
    this.whenFull = whenFull;
    this.spool = spool;
  }

  Drops drops() {
    return drops;
  }

  /** Whether what is left at the end is kept for the next run. */
  boolean keepsLeftovers() {
    return spool != null && !spool.isTemporary();
  }

  synchronized long queuedOctets() {
    return octets;
  }

  synchronized long spooledOctets() {
    return spool == null || spool.isTemporary() ? 0 : spool.octets();
  }

  /** Copies a batch in. */
  synchronized void offer(Batch batch) {
    while (!abandoned) {
      boolean spooling = spool != null && !spool.isEmpty();
      if (!spooling && octets < maxOctets) {
        enqueue(batch);
        return;
      }
      if (trySpool(batch)) {
        return;
      }
      // A source that is stopping has nothing more to miss, and may have a whole cache to give.
      boolean waits =
          hurried ? connected : connected ? whenFull != WhenFull.DROP : whenFull == WhenFull.WAIT;
      if (!waits) {
        break;
      }
      await(0);
    }
    if (drops.add(batch) && !abandoned) {
      log()
          .warn(
              "{}: the queue is full, so records are being dropped; see --queue and --spool", name);
    }
  }

  /** The next batch, to be given back by {@link #recycle}; null if none comes in that time. */
  synchronized @Nullable Batch poll(long timeoutNanos) {
    if (queue.isEmpty() && onLoan == NONE && (spool == null || spool.isEmpty()) && !ended) {
      await(Math.max(1, timeoutNanos));
    }
    if (queue.isEmpty() && onLoan == NONE && spool != null && !spool.isEmpty()) {
      onLoan = spool.readOldest(this::enqueue);
    }
    Batch batch = queue.pollFirst();
    if (batch != null) {
      // A source that waits is woken only when there is room for a good deal.
      boolean wasAboveHalf = octets > maxOctets / 2;
      octets -= footprint(batch);
      if (wasAboveHalf && octets <= maxOctets / 2) {
        notifyAll();
      }
    }
    return batch;
  }

  synchronized void recycle(Batch batch) {
    if (batch.data().length >= WORTH_REUSING && spare.size() < 512) {
      spare.addLast(batch);
    }
  }

  /** Puts batches that were taken but not sent back in front. */
  synchronized void putBack(List<Batch> batches) {
    for (int i = batches.size() - 1; i >= 0; i--) {
      queue.addFirst(batches.get(i));
      octets += footprint(batches.get(i));
    }
  }

  /** Whether all of a spooled file has been taken; it must be sent and {@link #repay}ed next. */
  synchronized boolean isLoanDue() {
    return onLoan != NONE && queue.isEmpty();
  }

  synchronized void repay() {
    requireNonNull(spool).delete(onLoan);
    onLoan = NONE;
    notifyAll();
  }

  /** Ends a {@link #poll} that is waiting. */
  synchronized void wake() {
    notifyAll();
  }

  synchronized boolean isEmpty() {
    return queue.isEmpty() && (spool == null || spool.isEmpty());
  }

  /** Whether the source has ended and everything has been taken. */
  synchronized boolean isDrained() {
    return ended && isEmpty();
  }

  synchronized boolean isEnded() {
    return ended;
  }

  synchronized void connected(boolean now) {
    connected = now;
    notifyAll();
  }

  /** Stops the source from waiting for a destination that is away. */
  synchronized void hurry() {
    hurried = true;
    notifyAll();
  }

  synchronized void end() {
    ended = true;
    notifyAll();
  }

  /** Takes nothing more. What is left goes to a lasting spool, or is counted as dropped. */
  synchronized void abandon() {
    if (abandoned) {
      return;
    }
    abandoned = true;
    notifyAll();
    try {
      if (spool != null && !spool.isTemporary()) {
        spool.prepend(queue);
        queue.clear();
      }
    } catch (IOException e) {
      log().warn("{}", e.getMessage());
    }
    queue.forEach(drops::add);
    queue.clear();
    octets = 0;
    if (spool != null) {
      if (onLoan != NONE) {
        repay();
      }
      while (spool.isTemporary() && !spool.isEmpty()) {
        spool.delete(spool.readOldest(drops::add));
      }
      spool.close();
    }
  }

  private void enqueue(Batch batch) {
    Batch last = queue.peekLast();
    if (last != null
        && last.length() + batch.length() <= Batch.FULL_OCTETS
        && last.exportTimeSeconds() == batch.exportTimeSeconds()
        && last.series().equals(batch.series())) {
      octets -= footprint(last);
      last.addAll(batch.data(), 0, batch.length(), batch.count());
    } else {
      last =
          batch.length() >= WORTH_REUSING && !spare.isEmpty()
              ? spare.removeLast()
              : new Batch(batch.series());
      last.copyFrom(batch);
      queue.addLast(last);
    }
    octets += footprint(last);
    if (queue.size() == 1) {
      notifyAll();
    }
  }

  private boolean trySpool(Batch batch) {
    if (spool == null || !spool.hasRoomFor(batch)) {
      return false;
    }
    try {
      spool.append(batch);
      spoolFailed = false;
      notifyAll();
      return true;
    } catch (IOException e) {
      if (!spoolFailed) {
        log().warn("{}", e.getMessage());
      }
      spoolFailed = true;
      return false;
    }
  }

  private static int footprint(Batch batch) {
    return batch.data().length + BATCH_OVERHEAD + FIELD_OVERHEAD * batch.series().fieldCount();
  }

  @SuppressWarnings("WaitNotInLoop") // Every caller looks again.
  private void await(long nanos) {
    try {
      wait(nanos / 1_000_000, (int) (nanos % 1_000_000));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  private static Logger log() {
    return LoggerFactory.getLogger(Backlog.class);
  }
}
