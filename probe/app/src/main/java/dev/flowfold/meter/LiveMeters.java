package dev.flowfold.meter;

import dev.flowfold.capture.Frame;
import dev.flowfold.capture.Tap;
import dev.flowfold.ipfix.BatchSink;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Meters live taps, each on a thread of its own with a flow cache of its own. */
public final class LiveMeters {
  private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final List<Thread> threads = new ArrayList<>();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile boolean stopping;

  /**
   * Starts a meter on a tap, which it then owns.
   *
   * @param sink which all the meters' threads call
   */
  public void start(Tap tap, MeterOptions options, BatchSink sink, MeterCounts counts) {
    Meter meter = new Meter(options, sink, counts);
    Thread thread = new Thread(() -> run(tap, meter), "meter " + threads.size());
    thread.setDaemon(true);
    threads.add(thread);
    thread.start();
  }

  public boolean hasFailed() {
    return failure.get() != null;
  }

  /** Meters what has been captured and exports every flow; returns what went wrong, if anything. */
  public @Nullable Throwable finish() {
    stopping = true;
    while (threads.stream().anyMatch(Thread::isAlive)) {
      LockSupport.parkNanos(TURN_NANOS / 10);
    }
    return failure.get();
  }

  private void run(Tap tap, Meter meter) {
    Consumer<Frame> handler = meter::accept;
    try (tap) {
      long flushedNanos = System.nanoTime();
      while (!stopping) {
        // While frames come their times are the clock, since they may be well behind the wall's.
        if (!tap.poll(handler)) {
          meter.advance(
              TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis() - 2 * Tap.LATENCY_MILLIS));
        }
        if (System.nanoTime() - flushedNanos >= TURN_NANOS) {
          flushedNanos = System.nanoTime();
          meter.flush();
        }
      }
      tap.drain(handler);
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
    }
    // Also after a failure, which is no reason to lose the open flows.
    try {
      meter.finish();
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
    }
  }
}
