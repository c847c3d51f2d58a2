package dev.flowfold.capture;

import static java.util.Objects.requireNonNull;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One thread's rings, one for each interface. An interface that is made anew gets a new ring. */
final class RingTap implements Tap {
  private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(1000);
  private static final int POLL_MILLIS = 250;
  private static final int POLLFD_LENGTH = 8;
  private static final int POLLFD_EVENTS = 4;
  private static final int POLLFD_RESULT = 6;
  private static final short POLLIN = 1;
  private static final short POLLERR = 8;

  private final TapOptions options;
  private final List<Watch> watches;
  private final int firstGroup;
  private final @Nullable Ring[] rings;
  private final Memory descriptors;
  private final NativeLong count;
  private long checkedNanos = System.nanoTime();

  private RingTap(TapOptions options, List<Watch> watches, int firstGroup) {
    this.options = options;
    this.watches = watches;
    this.firstGroup = firstGroup;
    this.rings = new Ring[watches.size()];
    this.descriptors = new Memory((long) POLLFD_LENGTH * rings.length);
    this.count = new NativeLong(rings.length);
  }

  static List<Tap> openAll(TapOptions options, List<Watch> watches) throws IOException {
    List<RingTap> taps = new ArrayList<>();
    int firstGroup = ThreadLocalRandom.current().nextInt(1 << 16);
    while (taps.size() < options.threads()) {
      taps.add(new RingTap(options, watches, firstGroup));
    }
    try {
      for (int i = 0; i < watches.size(); i++) {
        join(taps, i, watches.get(i).check(), options);
      }
    } catch (IOException e) {
      taps.forEach(Tap::close);
      throw e;
    }
    return List.copyOf(taps);
  }

  private static void join(List<RingTap> taps, int which, Device device, TapOptions options)
      throws IOException {
    Bpf program = program(options, device);
    try {
      for (RingTap tap : taps) {
        tap.open(which, device);
      }
    } catch (Ring.UnavailableException e) {
      // Older kernels let no socket join a group while its link is down; each tries again later.
      if (device.up() || taps.size() == 1) {
        throw e;
      }
      taps.forEach(tap -> tap.close(which));
      return;
    }
    // Only now, since a flow's thread depends on how many have joined the group.
    for (RingTap tap : taps) {
      requireNonNull(tap.rings[which]).filter(program);
    }
  }

  @Override
  public boolean poll(Consumer<Frame> handler) {
    if (System.nanoTime() - checkedNanos >= CHECK_NANOS) {
      checkedNanos = System.nanoTime();
      check(handler);
    }
    if (readBlocks(handler)) {
      return true;
    }
    await(POLL_MILLIS);
    return readBlocks(handler);
  }

  @Override
  public void drain(Consumer<Frame> handler) {
    for (Ring ring : rings) {
      try {
        if (ring != null) {
          ring.filter(Bpf.taking(0));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    // The last block is handed over only when its timer has fired, up to two periods from now.
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(3 * LATENCY_MILLIS);
    for (boolean more = true;
        more || System.nanoTime() - deadline < 0;
        more = readBlocks(handler)) {
      if (!more) {
        await(LATENCY_MILLIS);
      }
    }
    for (Ring ring : rings) {
      if (ring != null) {
        ring.countDrops();
      }
    }
  }

  @Override
  public void close() {
    for (int i = 0; i < rings.length; i++) {
      close(i);
    }
  }

  private boolean readBlocks(Consumer<Frame> handler) {
    boolean any = false;
    for (Ring ring : rings) {
      any |= ring != null && ring.readBlock(handler);
    }
    return any;
  }

  private void await(int millis) {
    for (int i = 0; i < rings.length; i++) {
      Ring ring = rings[i];
      descriptors.setInt((long) POLLFD_LENGTH * i, ring == null ? -1 : ring.socket());
      descriptors.setShort((long) POLLFD_LENGTH * i + POLLFD_EVENTS, POLLIN);
    }
    int ready = Libc.poll(descriptors, count, millis);
    for (int i = 0; ready > 0 && i < rings.length; i++) {
      Ring ring = rings[i];
      if (ring != null
          && (descriptors.getShort((long) POLLFD_LENGTH * i + POLLFD_RESULT) & POLLERR) != 0) {
        ring.clearError();
      }
    }
  }

  /** A socket outlasts its link going down and up, but not its interface being removed. */
  private void check(Consumer<Frame> handler) {
    for (int i = 0; i < rings.length; i++) {
      Device device = watches.get(i).look();
      Ring ring = rings[i];
      if (ring != null) {
        ring.countDrops();
        if ((device == null || device.index() != ring.device().index())
            && !ring.readBlock(handler)) {
          close(i);
        }
      }
      if (rings[i] == null && device != null && device.up()) {
        reopen(i, device);
      }
    }
  }

  private void reopen(int which, Device device) {
    try {
      open(which, device).filter(program(options, device));
    } catch (IOException e) {
      close(which);
      watches.get(which).cannotReopen(e);
    }
  }

  private Ring open(int which, Device device) throws IOException {
    int group = options.threads() == 1 ? Ring.NO_FANOUT : (firstGroup + device.index()) & 0xFFFF;
    Ring ring = new Ring(device, watches.get(which), options, group);
    rings[which] = ring;
    return ring;
  }

  private void close(int which) {
    Ring ring = rings[which];
    if (ring != null) {
      ring.close();
      rings[which] = null;
    }
  }

  private static Bpf program(TapOptions options, Device device) throws IOException {
    Filter filter = options.filter();
    Bpf chosen =
        filter == null
            ? Bpf.taking(options.snapLength())
            : filter.forKernel(device, options.snapLength());
    return chosen.withoutLoopbackEchoes();
  }
}
