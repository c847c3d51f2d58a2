package dev.flowfold.delivery;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Gives up on a destination that takes nothing once the run has been asked to stop. */
final class Watchdog {
  /** How long a destination may take nothing. */
  static final Duration GRACE = Duration.ofSeconds(5);

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** What is watched. The watchdog's own thread calls it. */
  interface Watched {
    boolean isAtWork();

    /** Whether all has been well since this was last asked. */
    boolean isGettingOn();

    /** Ends the session that is stuck; false if there is none just now. */
    boolean giveUp();
  }

  private Watchdog() {}

  static void start(String name, Watched watched) {
    Thread thread = new Thread(() -> watch(watched), "watchdog " + name);
    thread.setDaemon(true);
    thread.start();
  }

  private static void watch(Watched watched) {
    long sinceNanos = System.nanoTime();
    while (watched.isAtWork()) {
      if (watched.isGettingOn()) {
        sinceNanos = System.nanoTime();
      } else if (System.nanoTime() - sinceNanos >= GRACE.toNanos() && watched.giveUp()) {
        return;
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }
}
