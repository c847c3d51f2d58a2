package dev.flowfold.capture;

import dev.flowfold.file.BlockReader;
import dev.flowfold.file.FileKind;
import dev.flowfold.file.Input;
import java.io.IOException;

/** The frames of one capture file. */
public sealed interface CaptureReader permits PcapReader, PcapngReader {
  /** The longest captured frame that is believed; a longer one is taken for damage. */
  int MAX_FRAME_LENGTH = 16 << 20;

  /**
   * Moves a frame on to the next; false at the end.
   *
   * @throws IOException at damage, naming the file and the offset
   */
  boolean next(Frame frame) throws IOException;

  /** Checks that an input, already identified, is a capture. */
  static void check(Input input) throws IOException {
    if (input.kind() != FileKind.PCAP && input.kind() != FileKind.PCAPNG) {
      throw input.kind().insteadOf("a pcap or pcapng capture", input.name());
    }
  }

  /** Reads an input that has passed {@link #check}. */
  static CaptureReader of(BlockReader in) {
    return in.input().kind() == FileKind.PCAP ? new PcapReader(in) : new PcapngReader(in);
  }
}
