package dev.flowfold.meter;

import dev.flowfold.capture.Frame;
import dev.flowfold.packet.Dissector;
import dev.flowfold.packet.Packet;
import dev.flowfold.packet.Verdict;

/**
 * Shares frames out among meters: by their two addresses, so that fragments and replies go
 * together.
 */
public final class FlowHash {
  private static final ThreadLocal<Dissector> DISSECTORS = ThreadLocal.withInitial(Dissector::new);

  private FlowHash() {}

  /** Any thread may call it. */
  public static int of(Frame frame) {
    Dissector dissector = DISSECTORS.get();
    if (dissector.dissect(frame) != Verdict.IP) {
      return 0;
    }
    Packet packet = dissector.packet();
    long sum =
        packet.sourceHigh()
            + packet.sourceLow()
            + packet.destinationHigh()
            + packet.destinationLow();
    return (int) ((sum * 0x9E37_79B9_7F4A_7C15L) >>> 40);
  }
}
