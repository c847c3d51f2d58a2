package dev.flowfold.capture;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.flowfold.file.BlockReader;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.agrona.DirectBuffer;

/** The pcapng format: any number of sections, each with its byte order and its interfaces. */
final class PcapngReader implements CaptureReader {
  static final int MAX_INTERFACES = 65_536;

  private static final int SECTION_HEADER = 0x0A0D0D0A;
  private static final int INTERFACE_DESCRIPTION = 1;
  private static final int OBSOLETE_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int ENHANCED_PACKET = 6;
  private static final int BYTE_ORDER_MAGIC = 0x1A2B3C4D;
  private static final int OPTION_RESOLUTION = 9;
  private static final int OPTION_OFFSET = 14;

  private static final int LENGTH_OFFSET = 4;
  private static final int BODY = 8;
  private static final int FRAMING = 12;
  private static final int TIME_OFFSET = 12;
  private static final int CAPTURED_LENGTH_OFFSET = 20;
  private static final int WIRE_LENGTH_OFFSET = 24;
  private static final int PACKET_DATA = 28;
  private static final int INTERFACE_OPTIONS = 16;

  private final BlockReader in;
  private final DirectBuffer buffer;
  private final List<PcapngInterface> interfaces = new ArrayList<>();
  private ByteOrder order = LITTLE_ENDIAN;
  private long timeNanos;

  PcapngReader(BlockReader in) {
    this.in = in;
    this.buffer = in.buffer();
  }

  @Override
  public boolean next(Frame frame) throws IOException {
    while (true) {
      long start = in.offset();
      if (!in.has(FRAMING)) {
        in.endInside(start, "a block's header");
        return false;
      }
      int type = (int) u32(0);
      if (type == SECTION_HEADER) {
        beginSection();
      }
      boolean packet = type == ENHANCED_PACKET || type == SIMPLE_PACKET || type == OBSOLETE_PACKET;
      boolean needed = packet || type == INTERFACE_DESCRIPTION;
      long length = u32(LENGTH_OFFSET);
      if (length < FRAMING || length % 4 != 0 || (needed && length > MAX_FRAME_LENGTH)) {
        throw in.input().damaged(start, "a block claims to be " + length + " octets long");
      }
      if (!(needed ? in.has((int) length) : in.skip(length - 4) && in.has(4))) {
        in.endInside(start, "a block");
        return false;
      }
      int atHand = needed ? (int) length : 4;
      if (u32(atHand - 4) != length) {
        throw in.input().damaged(start, "a block's two lengths differ");
      }
      if (packet) {
        readPacket(type, atHand, frame);
      } else if (needed) {
        readInterface(atHand);
      }
      in.advance(atHand);
      if (packet) {
        return true;
      }
    }
  }

  private void beginSection() throws IOException {
    order =
        buffer.getInt(in.position() + BODY, BIG_ENDIAN) == BYTE_ORDER_MAGIC
            ? BIG_ENDIAN
            : LITTLE_ENDIAN;
    if (u32(BODY) != BYTE_ORDER_MAGIC) {
      throw damaged("a section header has no byte-order mark");
    }
    interfaces.clear();
  }

  private void readInterface(int length) throws IOException {
    if (length < INTERFACE_OPTIONS + 4 || interfaces.size() == MAX_INTERFACES) {
      throw damaged("an interface block is too short, or one of more than " + MAX_INTERFACES);
    }
    int resolution = PcapngInterface.MICROSECONDS;
    long offsetSeconds = 0;
    for (int at = INTERFACE_OPTIONS; at + 8 <= length && u16(at) != 0; ) {
      int valueLength = u16(at + 2);
      if (at + 8 + valueLength > length) {
        throw damaged("an interface's option runs past its block");
      }
      if (u16(at) == OPTION_RESOLUTION && valueLength == 1) {
        resolution = buffer.getByte(in.position() + at + 4) & 0xFF;
      } else if (u16(at) == OPTION_OFFSET && valueLength == Long.BYTES) {
        offsetSeconds = buffer.getLong(in.position() + at + 4, order);
      }
      at += 4 + ((valueLength + 3) & ~3);
    }
    if (!PcapngInterface.isReadable(resolution)) {
      throw damaged("an interface has an impossible time resolution");
    }
    interfaces.add(new PcapngInterface(u16(BODY), u32(BODY + 4), resolution, offsetSeconds));
  }

  private void readPacket(int type, int length, Frame frame) throws IOException {
    int data = type == SIMPLE_PACKET ? BODY + 4 : PACKET_DATA;
    int room = length - 4 - data;
    if (room < 0) {
      throw damaged("a packet block is too short");
    }
    long index = type == SIMPLE_PACKET ? 0 : type == OBSOLETE_PACKET ? u16(BODY) : u32(BODY);
    if (index >= interfaces.size()) {
      throw damaged("a packet names interface " + index + ", which is not described");
    }
    PcapngInterface source = interfaces.get((int) index);
    long onWire;
    long captured;
    if (type == SIMPLE_PACKET) {
      // It has no time of its own, so it takes the last one seen.
      onWire = u32(BODY);
      captured =
          Math.min(Math.min(onWire, room), source.snapLength() == 0 ? room : source.snapLength());
    } else {
      onWire = u32(WIRE_LENGTH_OFFSET);
      captured = u32(CAPTURED_LENGTH_OFFSET);
      timeNanos = source.epochNanos(u32(TIME_OFFSET) << 32 | u32(TIME_OFFSET + 4));
    }
    if (captured > room) {
      throw damaged("a packet is longer than its block");
    }
    frame.link(source.linkType(), order);
    frame.tickNanos(source.tickNanos());
    frame.wrap(buffer, in.position() + data, (int) captured, onWire, timeNanos);
    frame.seenAt((int) index, false);
    frame.readCookedHeader();
  }

  private IOException damaged(String what) {
    return in.input().damaged(in.offset(), what);
  }

  private int u16(int offset) {
    return buffer.getShort(in.position() + offset, order) & 0xFFFF;
  }

  private long u32(int offset) {
    return Integer.toUnsignedLong(buffer.getInt(in.position() + offset, order));
  }
}
