package dev.flowfold.capture;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteOrder;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** One captured frame, in its source's buffer. It is good until the source gives the next. */
public final class Frame {
  public static final int ETHERNET = 1;
  public static final int LINUX_SLL = 113;
  public static final int LINUX_SLL2 = 276;
  public static final int SLL_LENGTH = 16;
  public static final int SLL2_LENGTH = 20;
  public static final int NO_TAG = -1;

  /** Linux's packet type for what the host itself sends. */
  static final int PACKET_OUTGOING = 4;

  private static final int SLL2_INTERFACE_OFFSET = 4;
  private static final int SLL2_PACKET_TYPE_OFFSET = 10;

  private DirectBuffer buffer = new UnsafeBuffer(new byte[0]);
  private int offset;
  private int capturedLength;
  private long wireLength;
  private long timeNanos;
  private long tickNanos = 1;
  private int linkType;
  private ByteOrder hostOrder = LITTLE_ENDIAN;
  private int interfaceIndex;
  private boolean outgoing;
  private int strippedVlanId = NO_TAG;

  /** Says what kind of link the frames to come are from, and the capturing host's byte order. */
  public void link(int newLinkType, ByteOrder newHostOrder) {
    linkType = newLinkType;
    hostOrder = newHostOrder;
  }

  public void wrap(DirectBuffer data, int start, int captured, long onWire, long epochNanos) {
    if (buffer != data) {
      buffer = data;
    }
    offset = start;
    capturedLength = captured;
    wireLength = Math.max(onWire, captured);
    timeNanos = epochNanos;
  }

  void tickNanos(long nanos) {
    tickNanos = nanos;
  }

  /** The step in which its source records times. */
  public long tickNanos() {
    return tickNanos;
  }

  void seenAt(int index, boolean isOutgoing) {
    interfaceIndex = index;
    outgoing = isOutgoing;
  }

  /** Takes the direction and the interface from the link header, if it is one of Linux's own. */
  void readCookedHeader() {
    if (linkType == LINUX_SLL && capturedLength >= SLL_LENGTH) {
      outgoing = buffer.getByte(offset + 1) == PACKET_OUTGOING;
    } else if (linkType == LINUX_SLL2 && capturedLength >= SLL2_LENGTH) {
      outgoing = buffer.getByte(offset + SLL2_PACKET_TYPE_OFFSET) == PACKET_OUTGOING;
      interfaceIndex = buffer.getInt(offset + SLL2_INTERFACE_OFFSET, BIG_ENDIAN);
    }
  }

  void strippedVlanId(int id) {
    strippedVlanId = id;
  }

  /**
   * The outermost tag's id, if the kernel has taken the tag out of the frame; else {@link #NO_TAG}.
   */
  public int strippedVlanId() {
    return strippedVlanId;
  }

  /** The kernel's number for the interface, or its place in a pcapng section; else 0. */
  public int interfaceIndex() {
    return interfaceIndex;
  }

  /** Whether the capturing host is known to have sent it. */
  public boolean isOutgoing() {
    return outgoing;
  }

  public DirectBuffer buffer() {
    return buffer;
  }

  public int offset() {
    return offset;
  }

  public int capturedLength() {
    return capturedLength;
  }

  public long wireLength() {
    return wireLength;
  }

  /** Nanoseconds since 1970. */
  public long timeNanos() {
    return timeNanos;
  }

  /** A LINKTYPE_ value of the tcpdump.org registry. */
  public int linkType() {
    return linkType;
  }

  public ByteOrder hostOrder() {
    return hostOrder;
  }
}
