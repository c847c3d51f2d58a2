package dev.flowfold.packet;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.flowfold.capture.Frame;
import org.jspecify.annotations.Nullable;

/** Reads a frame's outermost IP and transport headers into one reused {@link Packet}. */
public final class Dissector {
  private static final int IPV4_LENGTH = 20;
  private static final int IPV4_TTL_OFFSET = 8;
  private static final int IPV4_ADDRESSES_OFFSET = 12;
  private static final int IPV6_LENGTH = 40;
  private static final int IPV6_SOURCE_OFFSET = 8;
  private static final int IPV6_DESTINATION_OFFSET = 24;
  private static final int TCP_FLAGS_OFFSET = 12;

  private static final int HOP_BY_HOP = 0;
  private static final int ROUTING = 43;
  private static final int FRAGMENT = 44;
  private static final int AUTHENTICATION = 51;
  private static final int NO_NEXT_HEADER = 59;
  private static final int DESTINATION_OPTIONS = 60;
  private static final int SHIM6 = 140;

  private final Packet packet = new Packet();
  private final LinkLayer link = new LinkLayer(packet);
  private final Tunnel tunnel = new Tunnel();
  private @Nullable Dissector inner;

  /** The packet last dissected, if that gave {@link Verdict#IP}. */
  public Packet packet() {
    return packet;
  }

  public Verdict dissect(Frame frame) {
    if (packet.buffer != frame.buffer()) {
      packet.buffer = frame.buffer();
    }
    packet.timeNanos = frame.timeNanos();
    return read(link.findIp(frame), frame.offset() + frame.wireLength());
  }

  /**
   * Looks into the packet last dissected, if it is a tunnel's and carries IP. A first fragment will
   * do, since it has the inner headers.
   *
   * @return the dissector whose packet is the inner one, or null
   */
  public @Nullable Dissector decapsulate() {
    inner = inner == null ? new Dissector() : inner;
    if (packet.fragmentOffset != 0 || !tunnel.open(packet, inner.packet)) {
      return null;
    }
    inner.packet.buffer = packet.buffer;
    inner.packet.timeNanos = packet.timeNanos;
    int ip = inner.link.findIp(packet, tunnel.at, tunnel.type);
    return inner.read(ip, packet.ipOffset + packet.ipLength) == Verdict.IP ? inner : null;
  }

  /** Reads from the IP header on, given where the frame would end if it were all there. */
  private Verdict read(int ip, long wireEnd) {
    if (ip < 0) {
      return switch (ip) {
        case LinkLayer.NOT_IP -> Verdict.NOT_IP;
        case LinkLayer.TRUNCATED -> Verdict.TRUNCATED;
        default -> Verdict.UNKNOWN_LINK;
      };
    }
    int end = link.end();
    if (end - ip < IPV4_LENGTH) {
      return Verdict.TRUNCATED;
    }
    long onWire = wireEnd - ip;
    packet.ipOffset = ip;
    long first = packet.buffer.getLong(ip, BIG_ENDIAN);
    packet.ipVersion = (int) (first >>> 60);
    Verdict verdict =
        packet.ipVersion == 4
            ? ipv4(first, ip, end, onWire)
            : packet.ipVersion == 6 ? ipv6(first, ip, end, onWire) : Verdict.MALFORMED;
    if (verdict == Verdict.IP) {
      transport();
    }
    return verdict;
  }

  private Verdict ipv4(long first, int ip, int end, long onWire) {
    int headerLength = bits(first, 56, 4) * 4;
    int totalLength = bits(first, 32, 16);
    // Segmentation offload leaves the length for the network card to fill in.
    long length = totalLength == 0 ? onWire : totalLength;
    if (headerLength < IPV4_LENGTH || length < headerLength) {
      return Verdict.MALFORMED;
    }
    packet.classOfService = bits(first, 48, 8);
    packet.identification = bits(first, 16, 16);
    packet.moreFragments = bits(first, 13, 1) == 1;
    packet.fragmentOffset = bits(first, 0, 13);
    packet.flowLabel = 0;
    int ttlAndProtocol = u16(ip + IPV4_TTL_OFFSET);
    packet.timeToLive = ttlAndProtocol >> 8;
    packet.protocol = ttlAndProtocol & 0xFF;
    long addresses = packet.buffer.getLong(ip + IPV4_ADDRESSES_OFFSET, BIG_ENDIAN);
    packet.sourceHigh = 0;
    packet.sourceLow = addresses >>> 32;
    packet.destinationHigh = 0;
    packet.destinationLow = addresses & 0xFFFF_FFFFL;
    bound(ip, length, end);
    packet.payloadOffset = Math.min(ip + headerLength, packet.payloadEnd);
    return Verdict.IP;
  }

  private Verdict ipv6(long first, int ip, int end, long onWire) {
    if (end - ip < IPV6_LENGTH) {
      return Verdict.TRUNCATED;
    }
    int payloadLength = bits(first, 16, 16);
    packet.classOfService = bits(first, 52, 8);
    packet.flowLabel = bits(first, 32, 20);
    packet.protocol = bits(first, 8, 8);
    packet.timeToLive = bits(first, 0, 8);
    packet.identification = 0;
    packet.moreFragments = false;
    packet.fragmentOffset = 0;
    packet.sourceHigh = packet.buffer.getLong(ip + IPV6_SOURCE_OFFSET, BIG_ENDIAN);
    packet.sourceLow = packet.buffer.getLong(ip + IPV6_SOURCE_OFFSET + 8, BIG_ENDIAN);
    packet.destinationHigh = packet.buffer.getLong(ip + IPV6_DESTINATION_OFFSET, BIG_ENDIAN);
    packet.destinationLow = packet.buffer.getLong(ip + IPV6_DESTINATION_OFFSET + 8, BIG_ENDIAN);
    // Offloaded segments and jumbograms have length 0; so has a bare header, which may be padded.
    boolean unstated = payloadLength == 0 && packet.protocol != NO_NEXT_HEADER;
    bound(ip, unstated ? onWire : IPV6_LENGTH + payloadLength, end);
    packet.payloadOffset = skipExtensions(ip + IPV6_LENGTH, packet.payloadEnd);
    return Verdict.IP;
  }

  private void bound(int ip, long length, int end) {
    packet.ipLength = length;
    packet.cutShort = end - ip < length;
    packet.payloadEnd = packet.cutShort ? end : ip + (int) length;
  }

  private int skipExtensions(int first, int end) {
    int at = first;
    while (isExtension(packet.protocol) && packet.fragmentOffset == 0) {
      int kind = packet.protocol;
      if (end - at < (kind == FRAGMENT ? 8 : 2)) {
        return end;
      }
      int nextAndLength = u16(at);
      packet.protocol = nextAndLength >> 8;
      if (kind == FRAGMENT) {
        packet.fragmentOffset = u16(at + 2) >> 3;
        packet.moreFragments = (u16(at + 2) & 1) == 1;
        packet.identification = packet.buffer.getInt(at + 4, BIG_ENDIAN);
        at += 8;
      } else {
        at += 8 + (nextAndLength & 0xFF) * (kind == AUTHENTICATION ? 4 : 8);
      }
    }
    return Math.min(at, end);
  }

  private static boolean isExtension(int protocol) {
    return switch (protocol) {
      case HOP_BY_HOP, ROUTING, FRAGMENT, AUTHENTICATION, DESTINATION_OPTIONS, SHIM6 -> true;
      default -> false;
    };
  }

  private void transport() {
    int at = packet.payloadOffset;
    int available = packet.fragmentOffset == 0 ? packet.payloadEnd - at : 0;
    int ports =
        available >= 4 && Protocol.hasPorts(packet.protocol)
            ? packet.buffer.getInt(at, BIG_ENDIAN)
            : 0;
    packet.sourcePort = ports >>> 16;
    packet.destinationPort = ports & 0xFFFF;
    boolean hasFlags = packet.protocol == Protocol.TCP && available >= TCP_FLAGS_OFFSET + 2;
    packet.tcpFlags = hasFlags ? u16(at + TCP_FLAGS_OFFSET) & 0xFFF : 0;
    packet.icmpTypeCode = available >= 2 && packet.isIcmp() ? u16(at) : 0;
  }

  private static int bits(long word, int shift, int count) {
    return (int) (word >>> shift) & ((1 << count) - 1);
  }

  private int u16(int index) {
    return packet.buffer.getShort(index, BIG_ENDIAN) & 0xFFFF;
  }
}
