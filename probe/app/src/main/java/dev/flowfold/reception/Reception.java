package dev.flowfold.reception;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.MemoryPool;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.transport.Admittance;
import dev.flowfold.transport.Arrival;
import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.Listener;
import dev.flowfold.transport.Port;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Listens, and decodes what arrives on the thread that calls {@link #serve}. */
public final class Reception implements AutoCloseable {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long REPEAT_WARNINGS_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** Once told to stop, it still takes what the kernel holds, but not a steady flow for ever. */
  private static final long LAST_CALL_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Listener listener;
  private final Sessions sessions;
  private final CollectorCounts counts;
  private final List<Endpoint.Network> addresses = new ArrayList<>();

  private Reception(Admittance admittance, BatchSink sink, CollectorCounts counts) {
    this.listener = new Listener(admittance);
    this.sessions =
        new Sessions(admittance.maxPeers(), MemoryPool.ofHeap(admittance.maxPeers()), sink, counts);
    this.counts = counts;
  }

  public static Reception open(
      List<Port> ports, Admittance admittance, BatchSink sink, CollectorCounts counts)
      throws IOException {
    Reception reception = new Reception(admittance, sink, counts);
    try {
      for (Port port : ports) {
        reception.addresses.add(reception.listener.listen(port));
      }
      return reception;
    } catch (IOException e) {
      reception.close();
      throw e;
    }
  }

  public List<Endpoint.Network> addresses() {
    return addresses;
  }

  /** Serves until told to stop, and calls {@code onTick} about ten times a second. */
  public void serve(BooleanSupplier stopped, Runnable onTick) {
    long tickedNanos = System.nanoTime();
    long warnedNanos = tickedNanos;
    while (!stopped.getAsBoolean()) {
      takeOne(TICK_NANOS);
      long now = System.nanoTime();
      if (now - tickedNanos >= TICK_NANOS) {
        tickedNanos = now;
        sessions.tick(now);
        onTick.run();
      }
      if (now - warnedNanos >= REPEAT_WARNINGS_NANOS) {
        warnedNanos = now;
        counts.logRepeats();
      }
    }
    long deadline = System.nanoTime() + LAST_CALL_NANOS;
    while (System.nanoTime() - deadline < 0 && takeOne(TICK_NANOS)) {
      // Until there is a lull.
    }
    listener.close();
    while (takeOne(0)) {
      // What was queued before the sockets closed.
    }
  }

  @Override
  public void close() {
    listener.close();
    sessions.closeAll();
  }

  private boolean takeOne(long timeoutNanos) {
    Arrival arrival = listener.poll(timeoutNanos);
    if (arrival != null) {
      sessions.accept(arrival, System.nanoTime());
    }
    return arrival != null;
  }
}
