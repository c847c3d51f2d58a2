package dev.flowfold.capture;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;
import org.pcap4j.core.BpfProgram;
import org.pcap4j.core.NotOpenException;
import org.pcap4j.core.PcapHandle;
import org.pcap4j.core.PcapNativeException;
import org.pcap4j.core.PcapNetworkInterface.PromiscuousMode;
import org.pcap4j.core.Pcaps;
import org.pcap4j.core.RawPacketListener;
import org.pcap4j.packet.namednumber.DataLinkType;

/**
 * Captures one interface through pcap4j, on a thread of its own, and opens it again if it fails.
 */
final class Pcap4jFeed {
  private static final long CHECK_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int FRAMES_A_TURN = 4096;
  private static final int TURNS_TO_DOZE = 20;
  private static final long LATENCY_NANOS = TimeUnit.MILLISECONDS.toNanos(Tap.LATENCY_MILLIS);

  /** After a request to stop, frames captured before it are still read for at most this long. */
  private static final long DRAIN_NANOS = TimeUnit.SECONDS.toNanos(20);

  /** Which frames a handle takes. Only a link header made by Linux says which way a frame went. */
  enum Way {
    BOTH,
    IN,
    OUT;

    static List<Way> needed(TapOptions options, Device device) {
      boolean known = device.name().equals(Device.ANY) || device.hardwareType() == Device.LOOPBACK;
      return options.needsDirection() && !known ? List.of(IN, OUT) : List.of(BOTH);
    }
  }

  private final Watch watch;
  private final Way way;
  private final TapOptions options;
  private final Consumer<Frame> handler;
  private final Thread thread;
  private final UnsafeBuffer data = new UnsafeBuffer(new byte[0]);
  private final Frame frame = new Frame();
  private @Nullable PcapHandle handle;
  private int index;
  private int countedDrops;
  private volatile @Nullable Instant stopTime;
  private volatile @Nullable Throwable failure;

  Pcap4jFeed(Watch watch, Way way, TapOptions options, Consumer<Frame> handler) throws IOException {
    this.watch = watch;
    this.way = way;
    this.options = options;
    this.handler = handler;
    this.thread = new Thread(this::run, "pcap4j " + watch.name());
    thread.setUncaughtExceptionHandler((dead, cause) -> failure = cause);
    thread.setDaemon(true);
    Device device = watch.check();
    if (device.up()) {
      open(device);
    }
  }

  static List<Device> devices() throws IOException {
    try {
      return Pcaps.findAllDevs().stream()
          .map(
              found ->
                  new Device(
                      found.getName(),
                      0,
                      found.isLoopBack() ? Device.LOOPBACK : -1,
                      0,
                      found.isUp()))
          .toList();
    } catch (PcapNativeException | LinkageError e) {
      throw new IOException(
          "cannot list the interfaces: "
              + (e instanceof LinkageError ? Libpcap.REMEDY : e.getMessage()),
          e);
    }
  }

  void start() {
    thread.start();
  }

  synchronized void stop() {
    stopTime = stopTime == null ? Instant.now() : stopTime;
  }

  /** Throws what has gone wrong on the feed's own thread, if anything has. */
  void rethrow() {
    if (failure != null) {
      throw new IllegalStateException("capturing on " + watch.name() + " failed", failure);
    }
  }

  boolean isRunning() {
    return thread.isAlive();
  }

  /** Closes the handle; for any thread until {@link #start}, and then for the feed's own. */
  void release() {
    PcapHandle open = handle;
    if (open != null) {
      countDrops(open);
      open.close();
      handle = null;
    }
  }

  /** The handle does not block, since on an idle link libpcap's own timeout never fires. */
  private void run() {
    long checkedNanos = System.nanoTime();
    for (long idleTurns = 0; stopTime == null; ) {
      if (System.nanoTime() - checkedNanos >= CHECK_NANOS) {
        checkedNanos = System.nanoTime();
        check();
      }
      idleTurns = next() ? 0 : idleTurns + 1;
      if (idleTurns > 0) {
        LockSupport.parkNanos(idleTurns < TURNS_TO_DOZE ? LATENCY_NANOS : 5 * LATENCY_NANOS);
      }
    }
    long stoppedNanos = System.nanoTime();
    long lastNanos = epochNanos(requireNonNull(stopTime));
    LockSupport.parkNanos(3 * LATENCY_NANOS);
    while (System.nanoTime() - stoppedNanos < DRAIN_NANOS
        && next()
        && frame.timeNanos() <= lastNanos) {
      // Each is handed on as it is read.
    }
    release();
  }

  /** Hands on some of the frames that have come; false if none has. */
  private boolean next() {
    PcapHandle open = handle;
    try {
      return open != null
          && open.dispatch(FRAMES_A_TURN, (RawPacketListener) octets -> handOn(open, octets)) > 0;
    } catch (PcapNativeException | NotOpenException | InterruptedException e) {
      // The link has gone down or away, which the next check will see.
      return false;
    }
  }

  /** pcap4j swallows whatever a listener throws. */
  private void handOn(PcapHandle open, byte[] octets) {
    try {
      point(open, octets);
      handler.accept(frame);
    } catch (RuntimeException | Error e) {
      failure = e;
    }
  }

  private void point(PcapHandle open, byte[] octets) {
    data.wrap(octets);
    frame.wrap(
        data,
        0,
        octets.length,
        open.getOriginalLength(),
        epochNanos(open.getTimestamp().toInstant()));
    frame.seenAt(index, way == Way.OUT);
    frame.readCookedHeader();
    watch.offloads.noteLength(frame);
  }

  private void check() {
    Device device = watch.look();
    if (handle != null) {
      countDrops(handle);
    }
    if (handle != null && (device == null || device.index() != index) && !next()) {
      release();
    }
    try {
      if (handle == null && device != null && device.up()) {
        open(device);
      }
    } catch (IOException e) {
      watch.cannotReopen(e);
    }
  }

  private void open(Device device) throws IOException {
    boolean any = device.name().equals(Device.ANY);
    try {
      PcapHandle opened =
          new PcapHandle.Builder(device.name())
              .snaplen(options.snapLength())
              .promiscuousMode(
                  options.promiscuous() && !any
                      ? PromiscuousMode.PROMISCUOUS
                      : PromiscuousMode.NONPROMISCUOUS)
              .bufferSize(options.bufferOctets())
              .timeoutMillis(Tap.LATENCY_MILLIS)
              .timestampPrecision(PcapHandle.TimestampPrecision.NANO)
              .build();
      handle = opened;
      index = device.index();
      countedDrops = 0;
      // The second form of Linux's header names the interface, but libpcap puts no VLAN tag back in
      // it.
      if (any && options.needsInterface()) {
        opened.setDlt(DataLinkType.getInstance(Frame.LINUX_SLL2));
      }
      frame.link(opened.getDlt().value(), ByteOrder.nativeOrder());
      opened.setBlockingMode(PcapHandle.BlockingMode.NONBLOCKING);
      restrict(opened);
    } catch (PcapNativeException | NotOpenException e) {
      release();
      String reason = String.valueOf(e.getMessage());
      boolean denied = reason.contains("ermission") || reason.contains("not permitted");
      throw denied
          ? watch.denied()
          : new IOException("cannot capture on " + device.name() + ": " + reason, e);
    }
  }

  /**
   * The direction is not put in the filter, which would spare the kernel some work: libpcap runs a
   * new filter on the first frames itself, where "inbound" matches nothing.
   */
  private void restrict(PcapHandle opened) throws PcapNativeException, NotOpenException {
    if (way != Way.BOTH) {
      opened.setDirection(
          way == Way.OUT ? PcapHandle.PcapDirection.OUT : PcapHandle.PcapDirection.IN);
    }
    Filter filter = options.filter();
    if (filter != null) {
      opened.setFilter(filter.expression(), BpfProgram.BpfCompileMode.OPTIMIZE);
    }
  }

  /** libpcap's count has 32 bits, and wraps. */
  private void countDrops(PcapHandle open) {
    try {
      int total = (int) open.getStats().getNumPacketsDropped();
      watch.dropped(Integer.toUnsignedLong(total - countedDrops));
      countedDrops = total;
    } catch (PcapNativeException | NotOpenException e) {
      // The interface has gone, and its last drops with it.
    }
  }

  private static long epochNanos(Instant time) {
    return TimeUnit.SECONDS.toNanos(time.getEpochSecond()) + time.getNano();
  }
}
