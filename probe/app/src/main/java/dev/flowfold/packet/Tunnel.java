package dev.flowfold.packet;

import static java.nio.ByteOrder.BIG_ENDIAN;

import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** The tunnels that can be looked into. Each finds where its payload starts, and of what kind. */
final class Tunnel {
  private static final int IPV4_IN_IP = 4;
  private static final int IPV6_IN_IP = 41;
  private static final int GRE = 47;
  private static final int VXLAN_PORT = 4789;
  private static final int LINUX_VXLAN_PORT = 8472;
  private static final int GENEVE_PORT = 6081;
  private static final int GTP_U_PORT = 2152;
  private static final int UDP_LENGTH = 8;

  private static final int GRE_CHECKSUM = 0x8000;
  private static final int GRE_ROUTING_AND_VERSION = 0x4007;
  private static final int GRE_KEY = 0x2000;
  private static final int GRE_SEQUENCE = 0x1000;
  private static final int ERSPAN_I_OR_II = 0x88BE;
  private static final int ERSPAN_III = 0x22EB;
  private static final int ERSPAN_FRAME_TYPE_IP = 2;
  private static final int GTP_VERSION_1 = 0x30;
  private static final int GTP_USER_DATA = 0xFF;

  /** The top octet of a layer2SegmentId that holds a 24-bit network identifier. */
  private static final long VNI = 1L << 56;

  private DirectBuffer buffer = new UnsafeBuffer(new byte[0]);
  private int end;

  /** After {@link #open}: where the payload starts, and its EtherType. */
  int at;

  int type;

  /** Whether the packet is a tunnel's; if so its id, where it has one, is set in {@code inner}. */
  boolean open(Packet outer, Packet inner) {
    buffer = outer.buffer;
    at = outer.payloadOffset;
    end = outer.payloadEnd;
    type = LinkLayer.IPV4;
    inner.tunnel(outer.tunnelKind, outer.tunnelId);
    boolean opened =
        switch (outer.protocol) {
          case IPV4_IN_IP, IPV6_IN_IP -> true;
          case GRE -> gre(inner);
          case Protocol.UDP -> skip(UDP_LENGTH) && overUdp(outer, inner);
          default -> false;
        };
    return opened && at <= end;
  }

  private boolean overUdp(Packet outer, Packet inner) {
    return switch (outer.destinationPort) {
      case VXLAN_PORT, LINUX_VXLAN_PORT -> vxlan(inner);
      case GENEVE_PORT -> geneve(inner);
      case GTP_U_PORT -> gtp(inner);
      default -> false;
    };
  }

  /** RFC 2784 and RFC 2890. */
  private boolean gre(Packet inner) {
    if (!skip(4)) {
      return false;
    }
    int flags = u16(at - 4);
    type = u16(at - 2);
    at += (flags & GRE_CHECKSUM) == 0 ? 0 : 4;
    if ((flags & GRE_KEY) != 0 && skip(4)) {
      inner.tunnel(Packet.TunnelId.GRE_KEY, u32(at - 4));
    }
    boolean numbered = (flags & GRE_SEQUENCE) != 0;
    at += numbered ? 4 : 0;
    if (type == ERSPAN_I_OR_II || type == ERSPAN_III) {
      return erspan(numbered, inner);
    }
    return (flags & GRE_ROUTING_AND_VERSION) == 0;
  }

  /** Type I has no header, and is told from type II by the lack of a sequence number. */
  private boolean erspan(boolean numbered, Packet inner) {
    boolean third = type == ERSPAN_III;
    int header = at;
    type = LinkLayer.BRIDGED_ETHERNET;
    if (!third && !numbered) {
      return true;
    }
    if (!skip(third ? 12 : 8)) {
      return false;
    }
    inner.tunnel(Packet.TunnelId.SEGMENT, u16(header + 2) & 0x3FF);
    if (third) {
      int last = u16(header + 10);
      type = (last >> 10 & 0x1F) == ERSPAN_FRAME_TYPE_IP ? LinkLayer.IPV4 : type;
      // The last bit announces a subheader.
      at += 8 * (last & 1);
    }
    return true;
  }

  /** RFC 7348. */
  private boolean vxlan(Packet inner) {
    if (!skip(8) || (u16(at - 8) & 0x0800) == 0) {
      return false;
    }
    type = LinkLayer.BRIDGED_ETHERNET;
    inner.tunnel(Packet.TunnelId.SEGMENT, VNI | u32(at - 4) >> 8);
    return true;
  }

  /** RFC 8926. */
  private boolean geneve(Packet inner) {
    if (!skip(8) || u16(at - 8) >> 14 != 0) {
      return false;
    }
    type = u16(at - 6);
    inner.tunnel(Packet.TunnelId.SEGMENT, VNI | u32(at - 4) >> 8);
    at += 4 * (u16(at - 8) >> 8);
    return true;
  }

  /** 3GPP TS 29.281. */
  private boolean gtp(Packet inner) {
    if (!skip(8) || (u16(at - 8) & 0xF0FF) != (GTP_VERSION_1 << 8 | GTP_USER_DATA)) {
      return false;
    }
    int flags = u16(at - 8) >> 8;
    inner.tunnel(Packet.TunnelId.GTP_TEID, u32(at - 4));
    if ((flags & 7) != 0 && !skip(4)) {
      return false;
    }
    // Each extension header begins with its length, and ends with the type of the next.
    while ((flags & 4) != 0 && buffer.getByte(at - 1) != 0) {
      int words = at < end ? buffer.getByte(at) & 0xFF : 0;
      if (words == 0 || !skip(4 * words)) {
        return false;
      }
    }
    return true;
  }

  private boolean skip(int octets) {
    at += octets;
    return at <= end;
  }

  private int u16(int index) {
    return buffer.getShort(index, BIG_ENDIAN) & 0xFFFF;
  }

  private long u32(int index) {
    return Integer.toUnsignedLong(buffer.getInt(index, BIG_ENDIAN));
  }
}
