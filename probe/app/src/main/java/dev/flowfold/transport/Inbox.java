package dev.flowfold.transport;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Carries arrivals from the event loop to the thread that decodes them. When it is full the event
 * loop waits, which slows connections and leaves datagrams to the kernel's buffer.
 */
final class Inbox {
  static final int MAX_OCTETS = 16 << 20;

  private static final int OVERHEAD = 128;

  private final BlockingQueue<Arrival> queue = new LinkedBlockingQueue<>();
  private final Semaphore room = new Semaphore(MAX_OCTETS);

  void put(Arrival arrival) {
    room.acquireUninterruptibly(weight(arrival));
    queue.add(arrival);
  }

  @Nullable Arrival poll(long timeoutNanos) {
    try {
      Arrival arrival = queue.poll(timeoutNanos, TimeUnit.NANOSECONDS);
      if (arrival != null) {
        room.release(weight(arrival));
      }
      return arrival;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  /** Lets the event loop go on, whether or not anyone still polls. */
  void open() {
    room.release(Integer.MAX_VALUE / 2);
  }

  private static int weight(Arrival arrival) {
    return OVERHEAD
        + (arrival instanceof Arrival.Received received ? received.message().length : 0);
  }
}
