package dev.flowfold.delivery;

import static java.util.Objects.requireNonNull;

import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.render.Figures;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One destination. The source's thread calls {@link #start}, {@link #accept} and {@link #finish}; a
 * thread of the outlet's own folds and sends, so that it holds up no other destination.
 */
public final class Outlet implements BatchSink {

  private static final long POLL_MILLIS = 20;

  private final String name;
  private final Route route;
  private final Delivery delivery;
  private final Backlog backlog;
  private final ExportCounts counts = new ExportCounts();
  private final StandingOptions standing = new StandingOptions();
  private final Thread thread;
  private volatile @Nullable Shipment shipment;
  private volatile @Nullable Throwable failure;
  private volatile boolean stopping;
  private volatile boolean givenUp;
  private volatile boolean idle;
  private volatile boolean answering;
  private volatile boolean draining;
  private long dialledNanos;
  private long streamSeconds;
  private long sessions;
  private boolean complained;

  public Outlet(String name, Route route, Delivery delivery, Backlog backlog) {
    this.name = name;
    this.route = route;
    this.delivery = delivery;
    this.backlog = backlog;
    this.thread = new Thread(this::run, "outlet " + name);
    thread.setDaemon(true);
  }

  /**
   * Opens the destination and starts to serve it.
   *
   * @param mustAnswer whether a collector that cannot be reached now is a failure
   */
  public void start(boolean mustAnswer) throws IOException {
    try {
      // A replay's rotated files are named for the time of their records, which is not yet known.
      if (route.redials ? mustAnswer : isLive() || !delivery.rotation().isEver()) {
        open();
      }
    } catch (IOException e) {
      backlog.abandon();
      throw e;
    }
    thread.start();
  }

  @Override
  public void accept(Batch batch) {
    backlog.offer(batch);
  }

  /** Says that the run is to end soon, so that nothing waits long for a collector. Any thread. */
  public void stop() {
    if (!stopping) {
      stopping = true;
      backlog.hurry();
      Watchdog.start(name, new Stalling());
    }
  }

  /** Says that no more batches will come. */
  public void end() {
    backlog.end();
  }

  /** Waits until all has been delivered, spooled or dropped. */
  public void finish() throws IOException {
    end();
    while (thread.isAlive() && !(givenUp && hasFailed())) {
      pause();
    }
    Throwable cause = failure;
    if (cause instanceof IOException e) {
      throw e;
    }
    if (cause != null) {
      throw cause instanceof Error error ? error : new InternalError(cause);
    }
  }

  /**
   * Waits until all that it was given has been written; returns false if some never will be, or the
   * run is stopping.
   */
  public boolean drain() {
    draining = true;
    while (draining && thread.isAlive() && !stopping) {
      backlog.wake();
      pause();
    }
    return (!draining || !thread.isAlive()) && !hasFailed() && droppedRecords() == 0;
  }

  /** Whether the destination has failed for good. */
  public boolean hasFailed() {
    return failure != null;
  }

  public String name() {
    return name;
  }

  public ExportCounts counts() {
    return counts;
  }

  public boolean folds() {
    return delivery.folding() != null;
  }

  public long droppedRecords() {
    return backlog.drops().records();
  }

  public boolean isConnected() {
    return shipment != null && answering;
  }

  public long queuedOctets() {
    return backlog.queuedOctets();
  }

  public long maxIds() {
    FoldOptions folding = delivery.folding();
    return folding == null ? 0 : folding.maxIds();
  }

  public long spooledOctets() {
    return backlog.spooledOctets();
  }

  /** The connections made, or the files begun. */
  public long sessions() {
    return sessions;
  }

  private void run() {
    try {
      while (!attempt()) {
        // The records that the last session did not send are back in the backlog.
      }
    } catch (IOException | RuntimeException | Error e) {
      failure = e;
    } finally {
      backlog.abandon();
    }
  }

  /** Serves one session after another until one fails; returns whether there is no more to do. */
  private boolean attempt() throws IOException {
    try {
      if (shipment == null && route.redials) {
        if (!awaitTurn()) {
          return true;
        }
        open();
      }
      serve();
      return true;
    } catch (UncheckedIOException e) {
      lose(requireNonNull(e.getCause()));
    } catch (IOException e) {
      lose(e);
    }
    return givenUp || (stopping && backlog.isEnded());
  }

  private void serve() throws IOException {
    while (true) {
      Shipment current = shipment;
      idle = true;
      Batch batch = backlog.poll(current == null ? Long.MAX_VALUE : current.patienceNanos());
      idle = false;
      if (batch != null) {
        send(batch);
      } else if (backlog.isLoanDue()) {
        requireNonNull(current).flush();
        backlog.repay();
      } else if (backlog.isDrained()) {
        (current == null ? open() : current).finish(backlog.drops());
        return;
      } else if (draining && backlog.isEmpty()) {
        rotateIfDue().flush();
        draining = false;
      } else if (isLive()) {
        rotateIfDue();
      }
      current = shipment;
      if (current != null) {
        current.keepTime(backlog.drops());
      }
    }
  }

  private void send(Batch batch) throws IOException {
    streamSeconds = batch.exportTimeSeconds();
    Shipment current;
    try {
      current = rotateIfDue();
    } catch (IOException | UncheckedIOException e) {
      backlog.putBack(List.of(batch));
      throw e;
    }
    if (route.redials || delivery.rotation().isEver()) {
      standing.note(batch);
    }
    current.accept(batch);
    backlog.recycle(batch);
  }

  private Shipment rotateIfDue() throws IOException {
    Shipment current = shipment;
    if (current != null && !current.isSpent(nowSeconds())) {
      return current;
    }
    if (current != null) {
      current.finish(backlog.drops());
      standing.confirm(List.of());
      shipment = null;
    }
    return open();
  }

  private Shipment open() throws IOException {
    dialledNanos = System.nanoTime();
    long seconds = nowSeconds();
    Shipment opened =
        new Shipment(
            route.opening.open(
                delivery.rotation().periodStart(seconds), delivery, counts, this::answers),
            delivery,
            counts,
            seconds);
    shipment = opened;
    sessions++;
    answers(true);
    opened.introduce(standing.records());
    return opened;
  }

  private void answers(boolean now) {
    if (now != answering) {
      answering = now;
      backlog.connected(now);
      if (now && complained) {
        log().warn("{} is reachable again", name);
      } else if (!now) {
        log().warn("{} does not answer; its records wait", name);
      }
      complained = !now;
    }
  }

  private void lose(IOException cause) throws IOException {
    Shipment lost = shipment;
    shipment = null;
    answering = false;
    backlog.connected(false);
    if (lost != null) {
      List<Batch> unsent = lost.recall();
      standing.confirm(unsent);
      backlog.putBack(unsent);
    }
    if (!route.redials) {
      throw cause;
    }
    if (lost != null && !stopping && backlog.isDrained()) {
      throw new IOException(cause.getMessage() + "; the last records may not have arrived", cause);
    }
    if (!complained) {
      complained = true;
      log()
          .warn(
              "{}{}",
              cause.getMessage(),
              stopping ? "" : "; trying again every " + Figures.duration(delivery.retry()));
    }
  }

  /** Waits until the next attempt is due, or it is the last chance; false if none is needed. */
  private boolean awaitTurn() {
    while (!backlog.isDrained() && !givenUp) {
      boolean due =
          dialledNanos == 0 || System.nanoTime() - dialledNanos >= delivery.retry().toNanos();
      if (due || (stopping && backlog.isEnded())) {
        return true;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
    }
    return false;
  }

  private boolean isLive() {
    return delivery.flush() != null;
  }

  private long nowSeconds() {
    return isLive() || streamSeconds == 0 ? System.currentTimeMillis() / 1000 : streamSeconds;
  }

  private void pause() {
    try {
      thread.join(POLL_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  private static Logger log() {
    return LoggerFactory.getLogger(Outlet.class);
  }

  private final class Stalling implements Watchdog.Watched {
    private long octets = counts.octets();

    @Override
    public boolean isAtWork() {
      return thread.isAlive();
    }

    /** With a lasting spool there is no need to wait even for a destination that is only slow. */
    @Override
    public boolean isGettingOn() {
      long before = octets;
      octets = counts.octets();
      return !backlog.keepsLeftovers() && (idle || octets != before);
    }

    @Override
    public boolean giveUp() {
      Shipment current = shipment;
      if (current == null) {
        return false;
      }
      givenUp = true;
      current.abort();
      if (!route.redials) {
        // A write to a pipe cannot be ended, so the thread is left in it.
        failure =
            new IOException(
                "gave up on " + name + ", whose reader takes nothing; records were lost");
        backlog.abandon();
      }
      return true;
    }
  }
}
