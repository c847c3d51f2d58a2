package dev.flowfold.capture;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One captured interface: whether it is there, what the kernel dropped, and what to warn of. Any
 * thread calls it.
 */
public final class Watch {
  /** An Ethernet header and a few tags or labels, which the MTU does not count. */
  private static final int LINK_OVERHEAD = 40;

  private static final int USUAL_MTU = 1500;

  private final String name;
  private final AtomicLong drops = new AtomicLong();
  private boolean complained;
  private volatile boolean up = true;
  private volatile @Nullable Device latest;
  private volatile long longestUnmerged = USUAL_MTU + LINK_OVERHEAD;

  public Watch(String name) {
    this.name = name;
  }

  public String name() {
    return name;
  }

  /** Frames that the kernel had no room for. */
  public long drops() {
    return drops.get();
  }

  public boolean isUp() {
    return up;
  }

  Device check() throws IOException {
    Device device = Device.find(name);
    if (device == null) {
      throw new IOException(
          "there is no interface named " + name + "; 'flowfold interfaces' lists those there are");
    }
    seen(device);
    return device;
  }

  /** Looks at the interface again, and logs a change; null if it has gone. */
  @Nullable Device look() {
    try {
      Device device = Device.find(name);
      seen(device);
      return device;
    } catch (IOException e) {
      // As for want of a descriptor, which says nothing of the interface.
      return latest;
    }
  }

  void dropped(long frames) {
    if (frames > 0 && drops.getAndAdd(frames) == 0) {
      log()
          .warn(
              "{}: the kernel is dropping packets; raise --buffer-size or --threads, or narrow"
                  + " --filter",
              name);
    }
  }

  /** A frame longer than its interface can carry was made of several, by an offload. */
  void noteLength(Frame frame) {
    if (frame.wireLength() > longestUnmerged) {
      examine(frame);
    }
  }

  synchronized void cannotReopen(IOException cause) {
    if (!complained) {
      log().warn("{}; trying again", cause.getMessage());
    }
    complained = true;
  }

  IOException denied() {
    return new IOException(
        "cannot capture on "
            + name
            + ": permission is denied; run as root, or as a service with the capability"
            + " CAP_NET_RAW");
  }

  private synchronized void examine(Frame frame) {
    List<Device> devices;
    try {
      devices = Device.all();
    } catch (IOException e) {
      devices = List.of();
    }
    long length = frame.wireLength();
    longestUnmerged = Math.max(longestUnmerged, 2 * length);
    for (Device device : devices) {
      if ((device.name().equals(name) || device.index() == frame.interfaceIndex())
          && device.mtu() > 0) {
        longestUnmerged = (long) device.mtu() + LINK_OVERHEAD;
        if (length > longestUnmerged) {
          longestUnmerged = Long.MAX_VALUE;
          log()
              .warn(
                  "{}: offloads are merging packets, so fewer are counted than were on the wire;"
                      + " turn them off with 'ethtool -K {} gro off lro off tso off gso off'",
                  name,
                  device.name());
        }
      }
    }
  }

  private synchronized void seen(@Nullable Device device) {
    boolean now = device != null && device.up();
    if (up && !now) {
      log()
          .warn(
              "{} is {}; capture goes on when it is back", name, device == null ? "gone" : "down");
    } else if (now && !up) {
      log().warn("{} is up again", name);
      complained = false;
    }
    up = now;
    latest = device;
  }

  private static Logger log() {
    return LoggerFactory.getLogger(Watch.class);
  }
}
