package dev.flowfold.capture;

import java.io.IOException;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Warns, once, that an interface's offloads are merging packets. Any thread calls it. */
final class Offloads {
  /** An Ethernet header and a few tags or labels, which the MTU does not count. */
  private static final int LINK_OVERHEAD = 40;

  private static final int USUAL_MTU = 1500;

  private final String name;
  private volatile long longestUnmerged = USUAL_MTU + LINK_OVERHEAD;

  Offloads(String name) {
    this.name = name;
  }

  /** A frame longer than its interface can carry was made of several, by an offload. */
  void noteLength(Frame frame) {
    if (frame.wireLength() > longestUnmerged) {
      examine(frame);
    }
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
          LoggerFactory.getLogger(Offloads.class)
              .warn(
                  "{}: offloads are merging packets, so fewer are counted than were on the wire;"
                      + " turn them off with 'ethtool -K {} gro off lro off tso off gso off'",
                  name,
                  device.name());
        }
      }
    }
  }
}
