package dev.flowfold.meter;

import dev.flowfold.capture.Frame;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.VariableLength;
import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import dev.flowfold.packet.Packet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/**
 * The first octets of a packet, as its report carries them: never padded (RFC 5476 section 6.4.1).
 */
public record Section(Start start, int octets) {
  private static final int MOST_OCTETS = 16_384;
  private static final int ETHERNET_TYPE = 1;
  private static final int MACS_LENGTH = 12;
  private static final int TAG_LENGTH = 4;
  private static final int TAG_TYPE = 0x8100;

  /** Where a section begins. */
  public enum Start {
    FRAME,
    HEADER,
    PAYLOAD
  }

  /**
   * Reads such as {@code header:64}.
   *
   * @throws IllegalArgumentException if it is miswritten
   */
  public static Section parse(String text) {
    Map<String, Function<Spec, Section>> starts = new HashMap<>();
    for (Start start : Start.values()) {
      starts.put(
          start.name().toLowerCase(Locale.ROOT),
          spec -> {
            String length = spec.rest();
            return new Section(
                start, length.isEmpty() ? 128 : (int) Quantity.count(length, 1, MOST_OCTETS));
          });
    }
    return Spec.read(text, starts);
  }

  List<Field> fields() {
    return switch (start) {
      case FRAME ->
          Template.of("dataLinkFrameType", "dataLinkFrameSize", "dataLinkFrameSection").fields();
      case HEADER -> List.of(Field.of("ipHeaderPacketSection"));
      case PAYLOAD -> List.of(Field.of("ipPayloadPacketSection"));
    };
  }

  /** Replaces what a batch holds with the values of {@link #fields}. */
  void cut(Frame frame, Packet packet, Batch values) {
    values.clear();
    if (start == Start.FRAME) {
      cutFrame(frame, values);
      return;
    }
    int from = start == Start.HEADER ? packet.ipOffset() : packet.payloadOffset();
    int length = Math.min(octets, packet.payloadOffset() + packet.payloadLength() - from);
    values.claim(VariableLength.octets(length));
    packet
        .buffer()
        .getBytes(from, values.data(), VariableLength.putPrefix(values.data(), 0, length), length);
  }

  /** A tag that the kernel took out is put back. */
  private void cutFrame(Frame frame, Batch values) {
    boolean ethernet = frame.linkType() == Frame.ETHERNET;
    int tag = ethernet && frame.strippedVlanId() != Frame.NO_TAG ? TAG_LENGTH : 0;
    int length = Math.min(octets, frame.capturedLength() + tag);
    values.claim(2 * Short.BYTES + VariableLength.octets(length));
    byte[] data = values.data();
    Octets.put16(data, 0, ethernet ? ETHERNET_TYPE : 0);
    Octets.put16(data, Short.BYTES, (int) Math.min(0xFFFF, frame.wireLength() + tag));
    int at = VariableLength.putPrefix(data, 2 * Short.BYTES, length);
    frame.buffer().getBytes(frame.offset(), data, at, Math.min(length, frame.capturedLength()));
    if (tag > 0 && length > MACS_LENGTH) {
      // A batch has room after its end, for a tag that is cut in two.
      System.arraycopy(
          data,
          at + MACS_LENGTH,
          data,
          at + MACS_LENGTH + tag,
          Math.max(0, length - MACS_LENGTH - tag));
      Octets.put32(data, at + MACS_LENGTH, TAG_TYPE << Short.SIZE | frame.strippedVlanId());
    }
  }
}
