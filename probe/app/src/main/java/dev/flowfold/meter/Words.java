package dev.flowfold.meter;

import dev.flowfold.capture.Frame;
import dev.flowfold.packet.Packet;

/**
 * How an observed packet, and a flow, lie in an array of longs. A packet is laid out as a flow of
 * one packet, so a key is a mask over some words and a record's field is some bits of one.
 */
final class Words {
  static final int START = 0;
  static final int END = 1;
  static final int PACKETS = 2;
  static final int OCTETS = 3;

  /** TCP flags in each direction, the reason for the end, and the cache's own mark. */
  static final int STATE = 4;

  static final int SOURCE_HIGH = 5;
  static final int SOURCE_LOW = 6;
  static final int DESTINATION_HIGH = 7;
  static final int DESTINATION_LOW = 8;

  /** Ports, ICMP type and code, protocol and class of service. */
  static final int TRANSPORT = 9;

  /** The VLAN, the bits that choose a template, and the rest of the IP header. */
  static final int NETWORK = 10;

  /** A flow's links in the cache's lists. */
  static final int BY_RECENCY = 11;

  static final int BY_AGE = 12;
  static final int REVERSE_PACKETS = 13;
  static final int REVERSE_OCTETS = 14;

  // Further header words, and then extremes. A flow has those up to the last that it needs.
  static final int TUNNEL = 15;

  /** The interface, and the third MPLS entry. */
  static final int INTERFACE = 16;

  /** Above the address, the inner VLAN. */
  static final int SOURCE_MAC = 17;

  static final int DESTINATION_MAC = 18;
  static final int MPLS = 19;

  /** The least and greatest IP length, then the same of the TTL; in each the greatest is above. */
  static final int LENGTHS = 20;

  static final int TTLS = 21;
  static final int LENGTH = 22;

  /** A packet is in no list, and keeps its digest where a flow has links. */
  static final int DIGEST = BY_RECENCY;

  /** Nor has it a reverse direction: there it keeps the selectors' counts up to itself. */
  static final int OBSERVED = REVERSE_PACKETS;

  static final int SELECTED = REVERSE_OCTETS;

  /** A word of extremes that any packet widens. */
  static final long NO_EXTREMES = 0xFFFF_FFFFL;

  static final int FIRST_HEADER = SOURCE_HIGH;
  static final int HEADER_COUNT = NETWORK - SOURCE_HIGH + 1;
  static final int UNIFLOW_LENGTH = BY_AGE + 1;
  static final int BIFLOW_LENGTH = REVERSE_OCTETS + 1;
  static final int FIRST_FURTHER = TUNNEL;
  static final int LAST_FURTHER = MPLS;

  static final int REVERSE_FLAGS_SHIFT = 16;
  static final int END_REASON_SHIFT = 32;
  static final long CLOSED = 1L << 40;

  // For a flow that leaves in pieces: whether one has left, and whether this is the first, and the
  // last.
  static final long CUT = 1L << 41;
  static final int FIRST_PIECE_SHIFT = 42;
  static final int LAST_PIECE_SHIFT = 43;

  static final int SOURCE_PORT_SHIFT = 48;
  static final int DESTINATION_PORT_SHIFT = 32;
  static final int ICMP_SHIFT = 16;
  static final int PROTOCOL_SHIFT = 8;
  static final long CLASS_OF_SERVICE = 0xFF;

  static final long VLAN_ID = 0xFFF;
  static final int KIND_SHIFT = 12;
  static final int KINDS = 64;
  static final long TAGGED = 1L << KIND_SHIFT;
  static final long IPV6 = 2L << KIND_SHIFT;
  static final long ICMP = 4L << KIND_SHIFT;
  static final long SEGMENT = 8L << KIND_SHIFT;
  static final long GRE_KEY = 16L << KIND_SHIFT;
  static final long GTP_TEID = 32L << KIND_SHIFT;
  static final int TTL_SHIFT = 20;
  static final int FLOW_LABEL_SHIFT = 28;
  static final int VERSION_SHIFT = 48;
  static final int DIRECTION_SHIFT = 52;

  static final int MAC_BITS = 48;
  static final int MPLS_BITS = 24;

  private Words() {}

  static void load(Packet packet, long[] words) {
    words[START] = packet.timeNanos();
    words[END] = packet.timeNanos();
    words[PACKETS] = 1;
    words[OCTETS] = packet.ipLength();
    words[STATE] = packet.tcpFlags();
    words[SOURCE_HIGH] = packet.sourceHigh();
    words[SOURCE_LOW] = packet.sourceLow();
    words[DESTINATION_HIGH] = packet.destinationHigh();
    words[DESTINATION_LOW] = packet.destinationLow();
    words[TRANSPORT] =
        (long) packet.sourcePort() << SOURCE_PORT_SHIFT
            | (long) packet.destinationPort() << DESTINATION_PORT_SHIFT
            | (long) packet.icmpTypeCode() << ICMP_SHIFT
            | (long) packet.protocol() << PROTOCOL_SHIFT
            | packet.classOfService();
    words[NETWORK] =
        (packet.vlanId() == Packet.UNTAGGED ? 0 : TAGGED | packet.vlanId())
            | (packet.ipVersion() == 6 ? IPV6 : 0)
            | (packet.isIcmp() ? ICMP : 0)
            | (long) packet.timeToLive() << TTL_SHIFT
            | (long) packet.flowLabel() << FLOW_LABEL_SHIFT
            | (long) packet.ipVersion() << VERSION_SHIFT;
  }

  /** Adds the words that the usual records do without. */
  static void loadFurther(Frame frame, Packet packet, long[] words) {
    words[NETWORK] |=
        switch (packet.tunnelKind()) {
          case NONE -> 0;
          case SEGMENT -> SEGMENT;
          case GRE_KEY -> GRE_KEY;
          case GTP_TEID -> GTP_TEID;
        };
    words[NETWORK] |= frame.isOutgoing() ? 1L << DIRECTION_SHIFT : 0;
    words[TUNNEL] = packet.tunnelId();
    words[INTERFACE] =
        (long) packet.mplsEntry(2) << Integer.SIZE | Integer.toUnsignedLong(frame.interfaceIndex());
    words[SOURCE_MAC] = (long) packet.innerVlanId() << MAC_BITS | packet.sourceMac();
    words[DESTINATION_MAC] = packet.destinationMac();
    words[MPLS] = (long) packet.mplsEntry(1) << MPLS_BITS | packet.mplsEntry(0);
    words[LENGTHS] = packet.ipLength() << Integer.SIZE | packet.ipLength();
    words[TTLS] = (long) packet.timeToLive() << Integer.SIZE | packet.timeToLive();
  }

  /** The extremes of two words of extremes. */
  static long widen(long a, long b) {
    return Math.max(a >>> Integer.SIZE, b >>> Integer.SIZE) << Integer.SIZE
        | Math.min(a & 0xFFFF_FFFFL, b & 0xFFFF_FFFFL);
  }

  /** Exchanges source and destination, and so the direction. */
  static void reverse(long[] words) {
    swap(words, SOURCE_HIGH, DESTINATION_HIGH);
    swap(words, SOURCE_LOW, DESTINATION_LOW);
    long macs = (words[SOURCE_MAC] ^ words[DESTINATION_MAC]) & ((1L << MAC_BITS) - 1);
    words[SOURCE_MAC] ^= macs;
    words[DESTINATION_MAC] ^= macs;
    words[NETWORK] ^= 1L << DIRECTION_SHIFT;
    int ports = (int) (words[TRANSPORT] >>> DESTINATION_PORT_SHIFT);
    words[TRANSPORT] =
        (long) Integer.rotateLeft(ports, Short.SIZE) << DESTINATION_PORT_SHIFT
            | (words[TRANSPORT] & 0xFFFF_FFFFL);
  }

  /** Which of the {@link #KINDS} of template the words at that offset want. */
  static int kind(long[] words, int offset) {
    return (int) (words[offset + NETWORK] >>> KIND_SHIFT) & (KINDS - 1);
  }

  private static void swap(long[] words, int a, int b) {
    long kept = words[a];
    words[a] = words[b];
    words[b] = kept;
  }
}
