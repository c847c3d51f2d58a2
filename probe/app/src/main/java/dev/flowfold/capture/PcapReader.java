package dev.flowfold.capture;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.flowfold.file.BlockReader;
import java.io.IOException;
import java.nio.ByteOrder;
import org.agrona.DirectBuffer;

/** The classic pcap format, in either byte order, with microsecond or nanosecond times. */
final class PcapReader implements CaptureReader {
  private static final int FILE_HEADER_LENGTH = 24;
  private static final int SNAP_LENGTH_OFFSET = 16;
  private static final int LINK_TYPE_OFFSET = 20;
  private static final int NANOSECOND_MAGIC = 0xA1B23C4D;

  /** A patched Linux tcpdump wrote this, and eight more octets in each record's header. */
  private static final int MODIFIED_MAGIC = 0xA1B2CD34;

  private static final int FRACTION_OFFSET = 4;
  private static final int CAPTURED_LENGTH_OFFSET = 8;
  private static final int WIRE_LENGTH_OFFSET = 12;

  /** Writers do not all keep to the snap length that they state, but keep to libpcap's. */
  private static final int USUAL_SNAP_LENGTH = 256 * 1024;

  private final BlockReader in;
  private final DirectBuffer buffer;
  private boolean swapped;
  private int recordHeaderLength;
  private int nanosPerTick;
  private long maxLength;

  PcapReader(BlockReader in) {
    this.in = in;
    this.buffer = in.buffer();
  }

  @Override
  public boolean next(Frame frame) throws IOException {
    if (recordHeaderLength == 0 && !readFileHeader(frame)) {
      return false;
    }
    if (!in.has(recordHeaderLength)) {
      in.endInside(in.offset(), "a packet's header");
      return false;
    }
    long captured = unsigned(CAPTURED_LENGTH_OFFSET);
    long onWire = unsigned(WIRE_LENGTH_OFFSET);
    long seconds = unsigned(0);
    if (captured > maxLength || (captured | onWire | seconds) == 0) {
      throw in.input().damaged(in.offset(), "a packet claims to be " + captured + " octets long");
    }
    long timeNanos = seconds * 1_000_000_000L + unsigned(FRACTION_OFFSET) * nanosPerTick;
    int recordLength = recordHeaderLength + (int) captured;
    if (!in.has(recordLength)) {
      in.endInside(in.offset(), "a packet");
      return false;
    }
    frame.wrap(buffer, in.position() + recordHeaderLength, (int) captured, onWire, timeNanos);
    frame.readCookedHeader();
    in.advance(recordLength);
    return true;
  }

  private boolean readFileHeader(Frame frame) throws IOException {
    if (!in.has(FILE_HEADER_LENGTH)) {
      in.endInside(0, "the file header");
      return false;
    }
    ByteOrder order = buffer.getByte(in.position()) == (byte) 0xA1 ? BIG_ENDIAN : LITTLE_ENDIAN;
    swapped = !order.equals(ByteOrder.nativeOrder());
    int magic = (int) unsigned(0);
    nanosPerTick = magic == NANOSECOND_MAGIC ? 1 : 1000;
    frame.tickNanos(nanosPerTick);
    recordHeaderLength = magic == MODIFIED_MAGIC ? 24 : 16;
    maxLength =
        Math.min(MAX_FRAME_LENGTH, Math.max(USUAL_SNAP_LENGTH, unsigned(SNAP_LENGTH_OFFSET)));
    // The upper half of this field describes the frame check sequence.
    frame.link((int) unsigned(LINK_TYPE_OFFSET) & 0xFFFF, order);
    in.advance(FILE_HEADER_LENGTH);
    return true;
  }

  private long unsigned(int offset) {
    int value = buffer.getInt(in.position() + offset);
    return Integer.toUnsignedLong(swapped ? Integer.reverseBytes(value) : value);
  }
}
