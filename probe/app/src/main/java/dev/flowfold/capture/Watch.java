package dev.flowfold.capture;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One captured interface: whether it is there, and what the kernel dropped. Any thread calls it.
 */
public final class Watch {
  final Offloads offloads;
  private final String name;
  private final AtomicLong drops = new AtomicLong();
  private boolean complained;
  private volatile boolean up = true;
  private volatile @Nullable Device latest;

  public Watch(String name) {
    this.name = name;
    this.offloads = new Offloads(name);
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
