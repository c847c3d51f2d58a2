package dev.flowfold.capture;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteOrder;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** One captured frame, in its source's buffer. It is good until the source gives the next. */
public final class Frame {
  private DirectBuffer buffer = new UnsafeBuffer(new byte[0]);
  private int offset;
  private int capturedLength;
  private long wireLength;
  private long timeNanos;
  private int linkType;
  private ByteOrder hostOrder = LITTLE_ENDIAN;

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
