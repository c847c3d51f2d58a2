package dev.flowfold.meter;

import dev.flowfold.ipfix.Element;
import java.util.ArrayList;
import java.util.List;

/**
 * The fields that the meter can put in a record, each as some bits of the {@link Words}. A field
 * with an IPv6 twin answers to either name, and takes the one that suits the packet.
 */
public enum MeterField {
  SOURCE_ADDRESS(Role.HEADER, "sourceIPv4Address", "sourceIPv6Address", Words.SOURCE_LOW, 0, 64),
  DESTINATION_ADDRESS(
      Role.HEADER,
      "destinationIPv4Address",
      "destinationIPv6Address",
      Words.DESTINATION_LOW,
      0,
      64),
  CLASS_OF_SERVICE(Role.HEADER, "ipClassOfService", Words.TRANSPORT, 0, 8),
  PROTOCOL(Role.HEADER, "protocolIdentifier", Words.TRANSPORT, Words.PROTOCOL_SHIFT, 8),
  SOURCE_PORT(Role.HEADER, "sourceTransportPort", Words.TRANSPORT, Words.SOURCE_PORT_SHIFT, 16),
  DESTINATION_PORT(
      Role.HEADER, "destinationTransportPort", Words.TRANSPORT, Words.DESTINATION_PORT_SHIFT, 16),
  ICMP_TYPE_CODE(
      Role.HEADER, "icmpTypeCodeIPv4", "icmpTypeCodeIPv6", Words.TRANSPORT, Words.ICMP_SHIFT, 16),
  VLAN(Role.HEADER, "vlanId", Words.NETWORK, 0, 12),
  ICMP_TYPE(Role.HEADER, "icmpTypeIPv4", "icmpTypeIPv6", Words.TRANSPORT, Words.ICMP_SHIFT + 8, 8),
  ICMP_CODE(Role.HEADER, "icmpCodeIPv4", "icmpCodeIPv6", Words.TRANSPORT, Words.ICMP_SHIFT, 8),
  IP_VERSION(Role.HEADER, "ipVersion", Words.NETWORK, Words.VERSION_SHIFT, 4),
  DSCP(Role.HEADER, "ipDiffServCodePoint", Words.TRANSPORT, 2, 6),
  TTL(Role.HEADER, "ipTTL", Words.NETWORK, Words.TTL_SHIFT, 8),
  FLOW_LABEL(Role.HEADER, "flowLabelIPv6", Words.NETWORK, Words.FLOW_LABEL_SHIFT, 20),
  OUTER_VLAN(Role.HEADER, "dot1qVlanId", Words.NETWORK, 0, 12),
  INNER_VLAN(Role.HEADER, "dot1qCustomerVlanId", Words.SOURCE_MAC, Words.MAC_BITS, 12),
  SOURCE_MAC(Role.HEADER, "sourceMacAddress", Words.SOURCE_MAC, 0, Words.MAC_BITS),
  DESTINATION_MAC(Role.HEADER, "destinationMacAddress", Words.DESTINATION_MAC, 0, Words.MAC_BITS),
  MPLS_TOP(Role.HEADER, "mplsTopLabelStackSection", Words.MPLS, 0, Words.MPLS_BITS),
  MPLS_SECOND(Role.HEADER, "mplsLabelStackSection2", Words.MPLS, Words.MPLS_BITS, Words.MPLS_BITS),
  MPLS_THIRD(Role.HEADER, "mplsLabelStackSection3", Words.INTERFACE, 32, Words.MPLS_BITS),
  SEGMENT(Role.HEADER, "layer2SegmentId", Words.TUNNEL),
  GRE_KEY(Role.HEADER, "greKey", Words.TUNNEL, 0, 32),
  GTP_TEID(Role.HEADER, "gtpuTEid", Words.TUNNEL, 0, 32),
  INTERFACE(Role.HEADER, "ingressInterface", Words.INTERFACE, 0, 32),
  DIRECTION(Role.HEADER, "flowDirection", Words.NETWORK, Words.DIRECTION_SHIFT, 1),
  MINIMUM_TTL(Role.FLOW, "minimumTTL", Words.TTLS, 0, 8),
  MAXIMUM_TTL(Role.FLOW, "maximumTTL", Words.TTLS, 32, 8),
  MINIMUM_LENGTH(Role.FLOW, "minimumIpTotalLength", Words.LENGTHS, 0, 32),
  MAXIMUM_LENGTH(Role.FLOW, "maximumIpTotalLength", Words.LENGTHS, 32, 32),
  TCP_FLAGS(Role.ANY, "tcpControlBits", Words.STATE, 0, 12),
  END_REASON(Role.FLOW, "flowEndReason", Words.STATE, Words.END_REASON_SHIFT, 8),
  INITIATED(Role.FLOW, "originalFlowsInitiated", Words.STATE, Words.FIRST_PIECE_SHIFT, 1),
  COMPLETED(Role.FLOW, "originalFlowsCompleted", Words.STATE, Words.LAST_PIECE_SHIFT, 1),
  START_SECONDS(Role.FLOW, "flowStartSeconds", Words.START),
  END_SECONDS(Role.FLOW, "flowEndSeconds", Words.END),
  START_MILLISECONDS(Role.FLOW, "flowStartMilliseconds", Words.START),
  END_MILLISECONDS(Role.FLOW, "flowEndMilliseconds", Words.END),
  START_MICROSECONDS(Role.FLOW, "flowStartMicroseconds", Words.START),
  END_MICROSECONDS(Role.FLOW, "flowEndMicroseconds", Words.END),
  START_NANOSECONDS(Role.FLOW, "flowStartNanoseconds", Words.START),
  END_NANOSECONDS(Role.FLOW, "flowEndNanoseconds", Words.END),
  DURATION_MILLISECONDS(Role.FLOW, "flowDurationMilliseconds", Words.END),
  PACKETS(Role.ANY, "packetDeltaCount", Words.PACKETS),
  OCTETS(Role.ANY, "octetDeltaCount", Words.OCTETS),
  REVERSE_PACKETS(Role.BIFLOW, "reversePacketDeltaCount", Words.REVERSE_PACKETS),
  REVERSE_OCTETS(Role.BIFLOW, "reverseOctetDeltaCount", Words.REVERSE_OCTETS),
  REVERSE_TCP_FLAGS(
      Role.BIFLOW, "reverseTcpControlBits", Words.STATE, Words.REVERSE_FLAGS_SHIFT, 12),
  TIME_SECONDS(Role.PACKET, "observationTimeSeconds", Words.START),
  TIME_MILLISECONDS(Role.PACKET, "observationTimeMilliseconds", Words.START),
  TIME_MICROSECONDS(Role.PACKET, "observationTimeMicroseconds", Words.START),
  TIME_NANOSECONDS(Role.PACKET, "observationTimeNanoseconds", Words.START),
  /** A probe has one Selection Sequence, whose id is 1, as is a packet's count of packets. */
  SEQUENCE(Role.PACKET, "selectionSequenceId", Words.PACKETS),
  DIGEST(Role.PACKET, "digestHashValue", Words.DIGEST),
  IP_LENGTH(Role.PACKET, "ipTotalLength", Words.OCTETS),
  OBSERVED(Role.PACKET, "selectorIdTotalPktsObserved", Words.OBSERVED),
  SELECTED(Role.PACKET, "selectorIdTotalPktsSelected", Words.SELECTED);

  /** Which records can have a field. */
  enum Role {
    /** Any, and it can be part of a flow's key. Outside the key, it is the first packet's. */
    HEADER,
    ANY,
    FLOW,
    BIFLOW,
    PACKET
  }

  final Role role;
  final int word;
  final int shift;
  final long mask;
  private final String ipv4Name;
  private final String ipv6Name;

  MeterField(Role role, String name, int word) {
    this(role, name, word, 0, Long.SIZE);
  }

  MeterField(Role role, String name, int word, int shift, int bits) {
    this(role, name, name, word, shift, bits);
  }

  MeterField(Role role, String ipv4Name, String ipv6Name, int word, int shift, int bits) {
    this.role = role;
    this.ipv4Name = ipv4Name;
    this.ipv6Name = ipv6Name;
    this.word = word;
    this.shift = shift;
    this.mask = -1L >>> (Long.SIZE - bits);
  }

  /**
   * The field for an element's name, in any letter case.
   *
   * @throws IllegalArgumentException if there is no such element, or the meter cannot measure it
   */
  public static MeterField named(String name) {
    List<Element> measured = new ArrayList<>();
    for (MeterField field : values()) {
      measured.add(field.element(0));
      measured.add(field.element(Words.IPV6));
    }
    Element element = Element.named(name, measured);
    if (!measured.contains(element)) {
      throw new IllegalArgumentException(
          "the meter does not measure "
              + element
              + (element.name().matches(".*(Packet|Frame)Section")
                  ? " by --fields; ask for it with --section"
                  : "; 'flowfold export --list-fields' shows what it does"));
    }
    return values()[measured.indexOf(element) / 2];
  }

  /** Its names, and the records that can have it, for people. */
  public String describe() {
    String names = ipv4Name.equals(ipv6Name) ? ipv4Name : ipv4Name + ", " + ipv6Name;
    String use =
        switch (role) {
          case HEADER -> "any record, and --flow-key";
          case ANY -> "any record";
          case FLOW -> "flows and biflows";
          case BIFLOW -> "biflows";
          case PACKET -> "packet reports";
        };
    return String.format("%-48s %s", names, use);
  }

  @Override
  public String toString() {
    return ipv4Name;
  }

  /** The element for a packet with these bits of {@link Words#NETWORK}. */
  Element element(long network) {
    return Element.named((network & Words.IPV6) == 0 ? ipv4Name : ipv6Name);
  }

  /** The bits of {@link Words#NETWORK} that a packet must have for this field to apply. */
  long condition() {
    return switch (this) {
      case ICMP_TYPE_CODE, ICMP_TYPE, ICMP_CODE -> Words.ICMP;
      case VLAN, OUTER_VLAN -> Words.TAGGED;
      case SEGMENT -> Words.SEGMENT;
      case GRE_KEY -> Words.GRE_KEY;
      case GTP_TEID -> Words.GTP_TEID;
      case FLOW_LABEL -> Words.IPV6;
      default -> 0;
    };
  }

  boolean isAddress() {
    return this == SOURCE_ADDRESS || this == DESTINATION_ADDRESS;
  }

  /** The field that holds this one's value in the other direction. */
  MeterField opposite() {
    return switch (this) {
      case SOURCE_ADDRESS -> DESTINATION_ADDRESS;
      case DESTINATION_ADDRESS -> SOURCE_ADDRESS;
      case SOURCE_PORT -> DESTINATION_PORT;
      case DESTINATION_PORT -> SOURCE_PORT;
      case SOURCE_MAC -> DESTINATION_MAC;
      case DESTINATION_MAC -> SOURCE_MAC;
      default -> this;
    };
  }
}
