package dev.flowfold.meter;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.packet.Invariants;
import dev.flowfold.packet.Packet;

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
  private final DigestOptions options;
  private final Invariants payload;
  private final byte[] input;
  private final MeterCounts counts;

  Digest(DigestOptions options, MeterCounts counts) {
    this.options = options;
    this.payload = new Invariants(0, options.octets(), options.acrossNat());
    this.input = new byte[PAYLOAD + options.octets()];
    this.counts = counts;
  }

  long of(Packet packet) {
    if (!options.acrossNat()) {
      Octets.put64(input, SOURCE, packet.sourceHigh());
      Octets.put64(input, SOURCE + Long.BYTES, packet.sourceLow());
      Octets.put64(input, DESTINATION, packet.destinationHigh());
      Octets.put64(input, DESTINATION + Long.BYTES, packet.destinationLow());
    }
    Octets.put32(input, LENGTH, (int) packet.ipLength());
    Octets.put32(input, IDENTIFICATION, packet.identification());
    Octets.put16(input, FRAGMENT_OFFSET, packet.fragmentOffset());
    input[VERSION] = (byte) packet.ipVersion();
    input[PROTOCOL] = (byte) packet.protocol();
    int taken = payload.copy(packet, input, PAYLOAD);
    if (taken < options.octets() && packet.isCutShort()) {
      counts.shortDigests++;
    }
    return xxh3.hashBytesToLong(input, 0, PAYLOAD + taken) & (-1L >>> (Long.SIZE - options.bits()));
  }
}
