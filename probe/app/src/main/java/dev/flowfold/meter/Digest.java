package dev.flowfold.meter;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.packet.Packet;
import dev.flowfold.packet.Protocol;

/**
 * Names a packet by what routers leave alone. Probes of different releases must agree, so neither
 * the octets nor the hash may ever change; {@code docs/records.md} states both.
 */
final class Digest {
  private static final int SOURCE = 0;
  private static final int DESTINATION = 16;
  private static final int LENGTH = 32;
  private static final int IDENTIFICATION = 36;
  private static final int FRAGMENT_OFFSET = 40;
  private static final int VERSION = 42;
  private static final int PROTOCOL = 43;
  private static final int PAYLOAD = 44;

  private final Hasher64 xxh3 = Hashing.xxh3_64();
  private final int payloadOctets;
  private final byte[] input;
  private final MeterCounts counts;

  Digest(int payloadOctets, MeterCounts counts) {
    this.payloadOctets = payloadOctets;
    this.input = new byte[PAYLOAD + payloadOctets];
    this.counts = counts;
  }

  long of(Packet packet) {
    Octets.put64(input, SOURCE, packet.sourceHigh());
    Octets.put64(input, SOURCE + Long.BYTES, packet.sourceLow());
    Octets.put64(input, DESTINATION, packet.destinationHigh());
    Octets.put64(input, DESTINATION + Long.BYTES, packet.destinationLow());
    Octets.put32(input, LENGTH, (int) packet.ipLength());
    Octets.put32(input, IDENTIFICATION, packet.identification());
    Octets.put16(input, FRAGMENT_OFFSET, packet.fragmentOffset());
    input[VERSION] = (byte) packet.ipVersion();
    input[PROTOCOL] = (byte) packet.protocol();
    int taken = Math.min(payloadOctets, packet.payloadLength());
    if (taken < payloadOctets && packet.isCutShort()) {
      counts.shortDigests++;
    }
    packet.buffer().getBytes(packet.payloadOffset(), input, PAYLOAD, taken);
    if (packet.fragmentOffset() == 0) {
      zeroChecksum(packet.protocol());
    }
    return xxh3.hashBytesToLong(input, 0, PAYLOAD + taken);
  }

  private void zeroChecksum(int protocol) {
    switch (protocol) {
      case Protocol.TCP -> zero(16, 2);
      case Protocol.UDP, Protocol.UDP_LITE, Protocol.DCCP -> zero(6, 2);
      case Protocol.ICMP, Protocol.ICMPV6 -> zero(2, 2);
      case Protocol.SCTP -> zero(8, 4);
      default -> {}
    }
  }

  private void zero(int offset, int length) {
    for (int i = PAYLOAD + offset; i < Math.min(input.length, PAYLOAD + offset + length); i++) {
      input[i] = 0;
    }
  }
}
