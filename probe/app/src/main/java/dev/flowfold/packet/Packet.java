package dev.flowfold.packet;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.flowfold.capture.Frame;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * An IP packet of a frame, as a {@link Dissector} last left it. What the capture cut off or the
 * packet does not have reads as 0.
 */
public final class Packet {
  /** The VLAN id of a frame with no tag. */
  public static final int UNTAGGED = Frame.NO_TAG;

  /** What a tunnel's id is. */
  public enum TunnelId {
    NONE,
    /** A layer2SegmentId: a VXLAN or Geneve network, or an ERSPAN session. */
    SEGMENT,
    GRE_KEY,
    GTP_TEID
  }

  static final int NOWHERE = -1;

  private static final int MAC_LENGTH = 6;
  private static final int LABEL_LENGTH = 4;

  DirectBuffer buffer = new UnsafeBuffer(new byte[0]);
  long timeNanos;
  int vlanId;
  int innerVlanId;
  int ethernetOffset;
  int labelsOffset;
  int labels;
  TunnelId tunnelKind = TunnelId.NONE;
  long tunnelId;
  int ipOffset;
  int ipVersion;
  long sourceHigh;
  long sourceLow;
  long destinationHigh;
  long destinationLow;
  long ipLength;
  int classOfService;
  int timeToLive;
  int flowLabel;
  int protocol;
  int identification;
  int fragmentOffset;
  boolean moreFragments;
  int payloadOffset;
  int payloadEnd;
  boolean cutShort;
  int sourcePort;
  int destinationPort;
  int icmpTypeCode;
  int tcpFlags;

  Packet() {}

  public DirectBuffer buffer() {
    return buffer;
  }

  public long timeNanos() {
    return timeNanos;
  }

  /** The outermost tag's id, or {@link #UNTAGGED}. */
  public int vlanId() {
    return vlanId;
  }

  /** The second tag's id, or 0. */
  public int innerVlanId() {
    return innerVlanId;
  }

  public long destinationMac() {
    return ethernetOffset == NOWHERE
        ? 0
        : buffer.getLong(ethernetOffset, BIG_ENDIAN) >>> Short.SIZE;
  }

  public long sourceMac() {
    return ethernetOffset == NOWHERE
        ? 0
        : buffer.getLong(ethernetOffset + MAC_LENGTH, BIG_ENDIAN) >>> Short.SIZE;
  }

  /** The label, class and bottom bit of an MPLS stack entry, counted from the top; or 0. */
  public int mplsEntry(int depth) {
    return depth < labels
        ? buffer.getInt(labelsOffset + LABEL_LENGTH * depth, BIG_ENDIAN) >>> Byte.SIZE
        : 0;
  }

  /** Of the tunnels that were looked into, the id of the innermost that has one. */
  public TunnelId tunnelKind() {
    return tunnelKind;
  }

  public long tunnelId() {
    return tunnelId;
  }

  void tunnel(TunnelId kind, long id) {
    tunnelKind = kind;
    tunnelId = id;
  }

  public int ipVersion() {
    return ipVersion;
  }

  /** The first eight octets of an IPv6 address; 0 for IPv4. */
  public long sourceHigh() {
    return sourceHigh;
  }

  /** The last eight octets of an IPv6 address, or an IPv4 address. */
  public long sourceLow() {
    return sourceLow;
  }

  public long destinationHigh() {
    return destinationHigh;
  }

  public long destinationLow() {
    return destinationLow;
  }

  /** The octets of the IP packet, headers included, however few were captured. */
  public long ipLength() {
    return ipLength;
  }

  public int classOfService() {
    return classOfService;
  }

  public int timeToLive() {
    return timeToLive;
  }

  public int flowLabel() {
    return flowLabel;
  }

  /** For IPv6, the header that follows the extension headers. */
  public int protocol() {
    return protocol;
  }

  /** The IPv4 identification, or that of an IPv6 fragment header. */
  public int identification() {
    return identification;
  }

  /** In units of eight octets. */
  public int fragmentOffset() {
    return fragmentOffset;
  }

  public boolean moreFragments() {
    return moreFragments;
  }

  /** Where in the buffer the IP header begins. */
  public int ipOffset() {
    return ipOffset;
  }

  /** Where in the buffer the IP headers end. */
  public int payloadOffset() {
    return payloadOffset;
  }

  /** The captured octets after the IP headers, without the frame's padding. */
  public int payloadLength() {
    return payloadEnd - payloadOffset;
  }

  /** Whether the capture holds less than the whole IP packet. */
  public boolean isCutShort() {
    return cutShort;
  }

  public int sourcePort() {
    return sourcePort;
  }

  public int destinationPort() {
    return destinationPort;
  }

  /** Whether it is the ICMP of its own IP version. */
  public boolean isIcmp() {
    return protocol == (ipVersion == 4 ? Protocol.ICMP : Protocol.ICMPV6);
  }

  /** The type times 256, plus the code. */
  public int icmpTypeCode() {
    return icmpTypeCode;
  }

  /** The twelve bits that follow TCP's data offset. */
  public int tcpFlags() {
    return tcpFlags;
  }
}
