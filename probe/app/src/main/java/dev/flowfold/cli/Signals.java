package dev.flowfold.cli;

import dev.flowfold.render.Figures;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns SIGINT and SIGTERM into a request to stop, and exits with the run's own status. */
final class Signals {
  /** A run that cannot end, such as one whose standard output nobody reads, is then abandoned. */
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final CountDownLatch over = new CountDownLatch(1);
  private final StopRequest stop;
  private volatile int status = Main.FAILURE;

  Signals(StopRequest stop) {
    this.stop = stop;
    Runtime.getRuntime().addShutdownHook(new Thread(this::onShutdown, "signals"));
  }

  void finished(int exitStatus) {
    status = exitStatus;
    over.countDown();
  }

  /** Once it is shutting down, the JVM would ignore another Ctrl-C. */
  private static void yieldToSecondInterrupt() {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object interrupt = signal.getConstructor(String.class).newInstance("INT");
      signal
          .getMethod("handle", signal, handler)
          .invoke(null, interrupt, handler.getField("SIG_DFL").get(null));
    } catch (ReflectiveOperationException e) {
      // The run then ends when it is done, or when patience runs out.
    }
  }

  private void onShutdown() {
    if (over.getCount() == 0) {
      return;
    }
    stop.make();
    try {
      if (!over.await(1, TimeUnit.SECONDS)) {
        yieldToSecondInterrupt();
      }
      if (!over.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        Main.complain(
            "gave up flushing after " + Figures.duration(PATIENCE) + "; some records may be lost");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    // Left to itself the JVM would exit with 128 plus the signal's number.
    Runtime.getRuntime().halt(status);
  }
}
