package dev.flowfold.select;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.packet.Packet;

/** A packet that is up for selection. */
public interface Candidate {
  Packet packet();

  /** One record with those of {@link PacketSelection#elements} that the packet has. */
  Batch fields();
}
