package dev.flowfold.render;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.pcap4j.packet.Dot1qVlanTagPacket;
import org.pcap4j.packet.EthernetPacket;
import org.pcap4j.packet.IcmpV4CommonPacket;
import org.pcap4j.packet.IcmpV6CommonPacket;
import org.pcap4j.packet.IllegalPacket;
import org.pcap4j.packet.IllegalRawDataException;
import org.pcap4j.packet.IpPacket;
import org.pcap4j.packet.IpSelector;
import org.pcap4j.packet.IpV4Packet;
import org.pcap4j.packet.IpV6Packet;
import org.pcap4j.packet.Packet;
import org.pcap4j.packet.TcpPacket;
import org.pcap4j.packet.TransportPacket;
import org.pcap4j.packet.UdpPacket;

/** Decodes the sections of packet reports into a line for people. */
final class Sections {
  private static final String FRAME = "dataLinkFrameSection";
  private static final String HEADER = "ipHeaderPacketSection";

  /** The library recurses into each layer, so a long run of tags or tunnels is not shown to it. */
  private static final int MOST_OCTETS = 256;

  private static final int TCP_HEADER = 20;
  private static final int MOST_OPTIONS = 40;

  private Sections() {}

  /** Puts the decoded form in place of the hex, in a record's names and values. */
  static void decode(Map<String, String> fields) {
    boolean ethernet = fields.getOrDefault("dataLinkFrameType", "1").equals("1");
    if (ethernet && fields.containsKey(FRAME)) {
      fields.computeIfPresent(FRAME, (name, hex) -> Layers.describe(hex, true));
    }
    if (fields.containsKey(HEADER)) {
      fields.computeIfPresent(HEADER, (name, hex) -> Layers.describe(hex, false));
    }
  }

  static boolean isDecoded(String name) {
    return name.equals(FRAME) || name.equals(HEADER);
  }

  /** A class of its own, so that pcap4j is loaded only when there is a section. */
  private static final class Layers {
    static String describe(String hex, boolean frame) {
      byte[] octets = HexFormat.of().parseHex(hex, 0, Math.min(hex.length(), 2 * MOST_OCTETS));
      try {
        List<Packet> layers = layers(octets, frame);
        Packet last = layers.get(layers.size() - 1);
        if (last instanceof IllegalPacket && last.length() >= TCP_HEADER) {
          // The library wants all of TCP's options, and zeros will do for those that were cut off.
          layers =
              layers(Arrays.copyOf(octets, octets.length + MOST_OPTIONS), frame).stream()
                  .limit(layers.size())
                  .toList();
          layers =
              layers.get(layers.size() - 1) instanceof TcpPacket ? layers : layers(octets, frame);
        }
        return Escapes.forTerminal(
            layers.stream().map(Layers::describe).collect(Collectors.joining(" | ")));
      } catch (IllegalRawDataException | RuntimeException e) {
        return hex;
      }
    }

    private static List<Packet> layers(byte[] octets, boolean frame)
        throws IllegalRawDataException {
      List<Packet> layers = new ArrayList<>();
      (frame
              ? EthernetPacket.newPacket(octets, 0, octets.length)
              : IpSelector.newPacket(octets, 0, octets.length))
          .forEach(layers::add);
      return layers;
    }

    private static String describe(Packet layer) {
      Packet.Header any = layer.getHeader();
      if (any instanceof EthernetPacket.EthernetHeader header) {
        return "Ethernet " + header.getSrcAddr() + " > " + header.getDstAddr();
      } else if (any instanceof Dot1qVlanTagPacket.Dot1qVlanTagHeader header) {
        return "VLAN " + header.getVidAsInt();
      } else if (any instanceof IpV4Packet.IpV4Header header) {
        return "IPv4 "
            + addresses(header)
            + " ttl "
            + header.getTtlAsInt()
            + " id "
            + header.getIdentificationAsInt();
      } else if (any instanceof IpV6Packet.IpV6Header header) {
        return "IPv6 " + addresses(header) + " hop limit " + header.getHopLimitAsInt();
      } else if (any instanceof TcpPacket.TcpHeader header) {
        return "TCP "
            + ports(header)
            + " ["
            + FlowCells.flags(Integer.toString(header.getRawData()[13] & 0xFF))
            + "] seq "
            + header.getSequenceNumberAsLong()
            + " ack "
            + header.getAcknowledgmentNumberAsLong()
            + " win "
            + header.getWindowAsInt();
      } else if (any instanceof UdpPacket.UdpHeader header) {
        return "UDP " + ports(header) + " length " + header.getLengthAsInt();
      } else if (any instanceof IcmpV4CommonPacket.IcmpV4CommonHeader header) {
        return "ICMP " + header.getType().name();
      } else if (any instanceof IcmpV6CommonPacket.IcmpV6CommonHeader header) {
        return "ICMPv6 " + header.getType().name();
      }
      return any == null
          ? Figures.counted(layer.length(), "more octet")
          : layer.getClass().getSimpleName().replace("Packet", "");
    }

    private static String addresses(IpPacket.IpHeader header) {
      return RecordText.address(header.getSrcAddr().getAddress())
          + " > "
          + RecordText.address(header.getDstAddr().getAddress());
    }

    private static String ports(TransportPacket.TransportHeader header) {
      return header.getSrcPort().valueAsInt() + " > " + header.getDstPort().valueAsInt();
    }
  }
}
