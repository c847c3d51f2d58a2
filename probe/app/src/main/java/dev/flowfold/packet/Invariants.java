package dev.flowfold.packet;

/** The part of an IP payload that is the same wherever on its path the packet is seen. */
public final class Invariants {
  private static final int PORTS_LENGTH = 4;
  private static final int ECHO_ID_OFFSET = 4;

  private final int offset;
  private final int size;
  private final boolean acrossNat;

  /** Up to {@code size} octets, beginning {@code offset} after the IP headers. */
  public Invariants(int offset, int size, boolean acrossNat) {
    this.offset = offset;
    this.size = size;
    this.acrossNat = acrossNat;
  }

  /**
   * Copies them, with zeros for the checksum and for what a translator would change, to a target
   * that has room for all. Returns how many there are.
   */
  public int copy(Packet packet, byte[] target, int at) {
    int taken = Math.min(size, packet.payloadLength() - offset);
    if (taken <= 0) {
      return 0;
    }
    packet.buffer.getBytes(packet.payloadOffset + offset, target, at, taken);
    if (packet.fragmentOffset != 0) {
      return taken;
    }
    switch (packet.protocol) {
      case Protocol.TCP -> zero(target, at, 16, 2);
      case Protocol.UDP, Protocol.UDP_LITE, Protocol.DCCP -> zero(target, at, 6, 2);
      case Protocol.ICMP, Protocol.ICMPV6 -> zero(target, at, 2, 2);
      case Protocol.SCTP -> zero(target, at, 8, 4);
      default -> {}
    }
    if (acrossNat && Protocol.hasPorts(packet.protocol)) {
      zero(target, at, 0, PORTS_LENGTH);
    } else if (acrossNat && isEcho(packet)) {
      zero(target, at, ECHO_ID_OFFSET, 2);
    }
    return taken;
  }

  /** A translator uses a ping's identifier as its port (RFC 5508). */
  private static boolean isEcho(Packet packet) {
    int type = packet.icmpTypeCode >> Byte.SIZE;
    return packet.isIcmp()
        && (packet.ipVersion == 4 ? type == 0 || type == 8 : type == 128 || type == 129);
  }

  private void zero(byte[] target, int at, int from, int length) {
    for (int i = Math.max(0, from - offset); i < Math.min(size, from + length - offset); i++) {
      target[at + i] = 0;
    }
  }
}
