package dev.flowfold.packet;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.flowfold.capture.Frame;
import java.nio.ByteOrder;

/** Finds the IP header behind a frame's link-layer headers, tags and labels. */
final class LinkLayer {
  static final int NOT_IP = -1;
  static final int TRUNCATED = -2;
  static final int UNKNOWN_LINK = -3;

  private static final int BSD_LOOPBACK = 0;
  private static final int PPP = 9;
  private static final int RAW_OF_MOST_SYSTEMS = 12;
  private static final int RAW_OF_OPENBSD = 14;
  private static final int PPP_HDLC = 50;
  private static final int PPP_ETHER = 51;
  private static final int RAW = 101;
  private static final int CISCO_HDLC = 104;
  private static final int OPENBSD_LOOPBACK = 108;
  private static final int PPP_WITH_DIRECTION = 204;
  private static final int RAW_IPV4 = 228;
  private static final int RAW_IPV6 = 229;
  private static final int NFLOG = 239;

  private static final int MAX_802_3_LENGTH = 1500;
  static final int IPV4 = 0x0800;
  static final int BRIDGED_ETHERNET = 0x6558;
  private static final int IPV6 = 0x86DD;
  private static final int CUSTOMER_TAG = 0x8100;
  private static final int SERVICE_TAG = 0x88A8;
  private static final int OLD_SERVICE_TAG = 0x9100;
  private static final int OLDER_SERVICE_TAG = 0x9200;
  private static final int BACKBONE_TAG = 0x88E7;
  private static final int MPLS_UNICAST = 0x8847;
  private static final int MPLS_MULTICAST = 0x8848;
  private static final int PPPOE_SESSION = 0x8864;

  // Not EtherTypes: what follows is a PPP protocol number, is no IP, or is cut off.
  private static final int PPP_PROTOCOL = 0x1_0001;
  private static final int OTHER = 0x1_0002;
  private static final int CUT = 0x1_0003;

  private static final int ETHERNET_LENGTH = 14;
  private static final int PPPOE_LENGTH = 6;
  private static final int PPP_ADDRESS_AND_CONTROL = 0xFF03;
  private static final int NFLOG_PAYLOAD = 9;

  private final Packet packet;
  private int at;
  private int end;
  private boolean hasInnerTag;

  LinkLayer(Packet packet) {
    this.packet = packet;
  }

  /** The IP header's index in the frame's buffer, or one of this class's negative constants. */
  int findIp(Frame frame) {
    at = frame.offset();
    end = at + frame.capturedLength();
    forgetLink();
    packet.vlanId = frame.strippedVlanId();
    return findIp(frame.linkType() == Frame.ETHERNET ? ethernet() : firstType(frame));
  }

  /**
   * The same for a tunnel's payload. A whole frame has its own link; anything else, the outer one.
   */
  int findIp(Packet outer, int start, int etherType) {
    at = start;
    end = outer.payloadEnd;
    forgetLink();
    if (etherType != BRIDGED_ETHERNET) {
      packet.vlanId = outer.vlanId;
      packet.innerVlanId = outer.innerVlanId;
      packet.ethernetOffset = outer.ethernetOffset;
    }
    return findIp(etherType);
  }

  private void forgetLink() {
    packet.vlanId = Packet.UNTAGGED;
    packet.innerVlanId = 0;
    packet.ethernetOffset = Packet.NOWHERE;
    packet.labels = 0;
    hasInnerTag = false;
  }

  private int findIp(int firstType) {
    int type = firstType;
    while (type != IPV4 && type != IPV6) {
      if (type == OTHER || type == CUT || type == UNKNOWN_LINK) {
        return type == OTHER ? NOT_IP : type == CUT ? TRUNCATED : UNKNOWN_LINK;
      }
      type = peel(type);
    }
    return at;
  }

  private int firstType(Frame frame) {
    return switch (frame.linkType()) {
      case RAW, RAW_IPV4, RAW_IPV6, RAW_OF_MOST_SYSTEMS, RAW_OF_OPENBSD -> IPV4;
      case Frame.LINUX_SLL -> typeAt(Frame.SLL_LENGTH - 2, Frame.SLL_LENGTH);
      case Frame.LINUX_SLL2 -> typeAt(0, Frame.SLL2_LENGTH);
      case BSD_LOOPBACK, OPENBSD_LOOPBACK -> loopback();
      case PPP, PPP_HDLC -> ppp();
      case PPP_WITH_DIRECTION -> skip(1) ? ppp() : CUT;
      case PPP_ETHER -> PPPOE_SESSION;
      case CISCO_HDLC -> typeAt(2, 4);
      case NFLOG -> nflog(frame.hostOrder());
      default -> UNKNOWN_LINK;
    };
  }

  /** Moves past one header of that type, and returns the type of the next. */
  private int peel(int type) {
    return switch (type) {
      case CUSTOMER_TAG, SERVICE_TAG, OLD_SERVICE_TAG, OLDER_SERVICE_TAG -> vlan();
      case MPLS_UNICAST, MPLS_MULTICAST -> mpls();
      case PPPOE_SESSION -> skip(PPPOE_LENGTH) ? PPP_PROTOCOL : CUT;
      case BACKBONE_TAG -> skip(4) ? BRIDGED_ETHERNET : CUT;
      case BRIDGED_ETHERNET -> ethernet();
      case PPP_PROTOCOL -> pppProtocol();
      default -> type <= MAX_802_3_LENGTH ? snap() : OTHER;
    };
  }

  private int ethernet() {
    packet.ethernetOffset = packet.ethernetOffset == Packet.NOWHERE ? at : packet.ethernetOffset;
    return typeAt(12, ETHERNET_LENGTH);
  }

  private int vlan() {
    int id = end - at >= 2 ? u16(at) & 0xFFF : 0;
    if (packet.vlanId == Packet.UNTAGGED) {
      packet.vlanId = id;
    } else if (!hasInnerTag) {
      packet.innerVlanId = id;
      hasInnerTag = true;
    }
    return typeAt(2, 4);
  }

  /** MPLS does not say what it carries, so the first four bits must (RFC 4928). */
  private int mpls() {
    int top = at;
    do {
      if (!skip(4) || at == end) {
        return CUT;
      }
    } while ((u8(at - 2) & 1) == 0);
    if (packet.labels == 0) {
      packet.labelsOffset = top;
      packet.labels = (at - top) / 4;
    }
    return switch (u8(at) >> 4) {
      case 4, 6 -> IPV4;
      case 0 -> skip(4) ? BRIDGED_ETHERNET : CUT;
      default -> OTHER;
    };
  }

  private int ppp() {
    if (end - at >= 2 && u16(at) == PPP_ADDRESS_AND_CONTROL) {
      at += 2;
    } else if (at < end && (u8(at) & 0x7F) == 0x0F) {
      // Cisco's HDLC, which shares this link type.
      return typeAt(2, 4);
    }
    return PPP_PROTOCOL;
  }

  private int pppProtocol() {
    boolean compressed = at < end && (u8(at) & 1) == 1;
    return switch (compressed ? u8(at++) : typeAt(0, 2)) {
      case 0x21, 0x57 -> IPV4;
      case 0x281, 0x283 -> MPLS_UNICAST;
      case CUT -> CUT;
      default -> OTHER;
    };
  }

  /** An EtherType inside 802.2 LLC and SNAP (RFC 1042). */
  private int snap() {
    boolean carriesType =
        end - at >= 8 && u16(at) == 0xAAAA && u16(at + 2) == 0x0300 && u8(at + 4) == 0;
    return carriesType && (u8(at + 5) == 0 || u8(at + 5) == 0xF8) ? typeAt(6, 8) : OTHER;
  }

  /** In either byte order, an EtherType or an address family, which for IPv6 differs by system. */
  private int loopback() {
    if (!skip(4)) {
      return CUT;
    }
    int bigEndian = packet.buffer.getInt(at - 4, BIG_ENDIAN);
    // Some systems put an HDLC address in front of an EtherType.
    return switch ((bigEndian & 0xFFFF) != 0
        ? bigEndian & 0xFFFF
        : Integer.reverseBytes(bigEndian)) {
      case 2, 10, 23, 24, 28, 30, IPV4, IPV6 -> IPV4;
      default -> OTHER;
    };
  }

  private int nflog(ByteOrder order) {
    if (!skip(4)) {
      return CUT;
    }
    int family = u8(at - 4);
    while (end - at >= 4 && (family == 2 || family == 10)) {
      int length = packet.buffer.getShort(at, order) & 0xFFFF;
      if ((packet.buffer.getShort(at + 2, order) & 0x3FFF) == NFLOG_PAYLOAD) {
        end = length >= 4 ? Math.min(end, at + length) : end;
        at += 4;
        return IPV4;
      }
      if (length < 4 || !skip((length + 3) & ~3)) {
        return CUT;
      }
    }
    return OTHER;
  }

  /** Where what the link carried ends, after {@link #findIp}. */
  int end() {
    return end;
  }

  /** Moves past a header of that length, and returns the sixteen bits at that offset in it. */
  private int typeAt(int offset, int headerLength) {
    return skip(headerLength) ? u16(at - headerLength + offset) : CUT;
  }

  private boolean skip(int octets) {
    at += octets;
    return at <= end;
  }

  private int u8(int index) {
    return packet.buffer.getByte(index) & 0xFF;
  }

  private int u16(int index) {
    return packet.buffer.getShort(index, BIG_ENDIAN) & 0xFFFF;
  }
}
