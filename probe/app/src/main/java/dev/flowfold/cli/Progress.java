package dev.flowfold.cli;

import dev.flowfold.render.Escapes;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Shows, on a terminal, how far a long run has got. */
final class Progress implements AutoCloseable {
  private static final long FIRST_MILLIS = 1000;
  private static final long EVERY_MILLIS = 250;
  private static final String ERASE_LINE = "\r\u001b[K";

  private final CountDownLatch over = new CountDownLatch(1);
  private final Supplier<String> done;
  private boolean shown;

  /** The supplier, called on another thread, says how much has been done. */
  Progress(Supplier<String> done, boolean wanted) {
    this.done = done;
    if (wanted && Invocation.isTerminal(2)) {
      Thread thread = new Thread(this::run, "progress");
      thread.setDaemon(true);
      thread.start();
    }
  }

  @Override
  public synchronized void close() {
    over.countDown();
    if (shown) {
      System.err.print(ERASE_LINE);
    }
  }

  private void run() {
    try {
      for (long wait = FIRST_MILLIS;
          !over.await(wait, TimeUnit.MILLISECONDS);
          wait = EVERY_MILLIS) {
        show();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void show() {
    if (over.getCount() > 0) {
      // The cursor goes back, so that a warning overwrites this line rather than continuing it.
      System.err.print(ERASE_LINE + Escapes.forTerminal(done.get()) + "\r");
      shown = true;
    }
  }
}
