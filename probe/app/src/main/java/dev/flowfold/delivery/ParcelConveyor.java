package dev.flowfold.delivery;

import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.render.Format;
import dev.flowfold.render.Renderer;
import dev.flowfold.transport.Courier;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** Sends parcels by a courier, and keeps each until it is acknowledged. */
final class ParcelConveyor implements Conveyor {
  private static final int MAX_UNACKNOWLEDGED = 8;

  /** After this long with no acknowledgement, the broker counts as away. */
  private static final Duration SILENCE = Duration.ofSeconds(3);

  private record Sent(Parcel parcel, ExportCounts counts, Future<?> acknowledgement) {}

  private final Deque<Sent> sent = new ArrayDeque<>();
  private final Packer packer = new Packer(hostName(), this::send);
  private final Courier courier;
  private final Delivery delivery;
  private final boolean json;
  private final ExportCounts counts;
  private final Consumer<Boolean> answering;
  private volatile boolean aborted;
  private long dueNanos = System.nanoTime();

  ParcelConveyor(
      Courier courier,
      Delivery delivery,
      boolean json,
      ExportCounts counts,
      Consumer<Boolean> answering) {
    this.courier = courier;
    this.delivery = delivery;
    this.json = json;
    this.counts = counts;
    this.answering = answering;
  }

  @Override
  public void accept(Batch batch, long nowNanos) {
    packer.accept(batch);
  }

  @Override
  public boolean hasWaiting() {
    return packer.hasWaiting() || !sent.isEmpty();
  }

  @Override
  public void flush(long nowNanos) {
    packer.flush();
    awaitAllBut(0);
  }

  @Override
  public boolean isLossy() {
    return false;
  }

  @Override
  public void tick(long nowNanos) {}

  @Override
  public void finish(long nowNanos) {
    flush(nowNanos);
    abort();
  }

  @Override
  public void abort() {
    aborted = true;
    courier.abort();
  }

  @Override
  public void recall(BatchSink sink) {
    for (Sent each : sent) {
      try {
        each.acknowledgement.get(0, TimeUnit.SECONDS);
        counts.add(each.counts);
      } catch (ExecutionException | TimeoutException | InterruptedException e) {
        each.parcel.batches().forEach(sink::accept);
      }
    }
    packer.recall(sink);
  }

  private void send(Parcel parcel) {
    List<byte[]> values = json ? lines(parcel) : new ArrayList<>();
    ExportCounts own =
        ExportCounts.ofText(values.size(), values.stream().mapToLong(value -> value.length).sum());
    if (!json) {
      values.add(parcel.write(delivery.folding(), own));
    }
    sent.addLast(
        new Sent(
            parcel, own, courier.send(parcel.key(), values, json ? 0 : parcel.standing().size())));
    awaitAllBut(json ? 0 : MAX_UNACKNOWLEDGED);
    if (delivery.bitsPerSecond() > 0) {
      dueNanos =
          Math.max(dueNanos, System.nanoTime())
              + (long) (8e9 * (double) own.octets() / (double) delivery.bitsPerSecond());
      while (!aborted && dueNanos - System.nanoTime() > 0) {
        LockSupport.parkNanos(SessionConveyor.TICK_NANOS);
      }
    }
  }

  private void awaitAllBut(int most) {
    while (sent.size() > most) {
      try {
        sent.getFirst().acknowledgement.get(SILENCE.toMillis(), TimeUnit.MILLISECONDS);
        counts.add(sent.removeFirst().counts);
        answering.accept(true);
      } catch (TimeoutException e) {
        answering.accept(false);
      } catch (ExecutionException | InterruptedException e) {
        throw new UncheckedIOException(
            e.getCause() instanceof IOException cause ? cause : new IOException(e));
      }
    }
  }

  private static List<byte[]> lines(Parcel parcel) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Renderer renderer = Format.JSON.renderer(out);
    parcel.batches().forEach(renderer::accept);
    renderer.flush();
    byte[] text = out.toByteArray();
    List<byte[]> lines = new ArrayList<>();
    for (int from = 0, at = 0; at < text.length; at++) {
      if (text[at] == '\n') {
        lines.add(Arrays.copyOfRange(text, from, at));
        from = at + 1;
      }
    }
    return lines;
  }

  /** Without asking a name server, which may take long. */
  private static String hostName() {
    try {
      return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
    } catch (IOException e) {
      return "flowfold";
    }
  }
}
