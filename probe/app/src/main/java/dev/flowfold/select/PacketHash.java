package dev.flowfold.select;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.notation.Spec;
import dev.flowfold.packet.Invariants;
import dev.flowfold.packet.Packet;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/**
 * Hash-based selection over the fields of RFC 5475 section 6.2.4.1. Probes of different releases
 * must agree, so the input may never change; {@code docs/selection.md} states it.
 */
final class PacketHash implements PacketSelector {
  private static final int HEADER_OCTETS = 12;
  private static final int USUAL_PAYLOAD_OCTETS = 32;
  private static final int MOST_PAYLOAD_OCTETS = 1500;
  private static final int IPSX_PAYLOAD_OCTETS = 8;
  private static final int IPV6_HEADER = 40;
  private static final int FALSE = 2;

  private final HashRanges ranges;
  private final boolean ipsx;
  private final int offset;
  private final int size;
  private final boolean acrossNat;

  PacketHash(Spec spec, boolean acrossNat) {
    this.ranges = new HashRanges(spec);
    this.ipsx = ranges.function == HashFunction.IPSX;
    this.offset = ipsx ? 0 : (int) spec.count("offset", 0, 0, MOST_PAYLOAD_OCTETS);
    this.size =
        ipsx
            ? IPSX_PAYLOAD_OCTETS
            : (int) spec.count("size", USUAL_PAYLOAD_OCTETS, 0, MOST_PAYLOAD_OCTETS);
    this.acrossNat = acrossNat;
  }

  @Override
  public Predicate<Candidate> start(SplittableRandom random) {
    HashFunction.Seeded function = ranges.start();
    // Of its eight octets IPSX uses the last four.
    Invariants payload =
        ipsx
            ? new Invariants(Integer.BYTES, Integer.BYTES, acrossNat)
            : new Invariants(offset, size, acrossNat);
    byte[] input = new byte[HEADER_OCTETS + size + HashFunction.SPARE];
    return candidate -> {
      header(candidate.packet(), input);
      // IPSX takes zeros for what is missing (RFC 5476 section 6.5.2.6).
      Octets.put32(input, HEADER_OCTETS, 0);
      int taken = payload.copy(candidate.packet(), input, HEADER_OCTETS);
      return ranges.contains(function.hash(input, HEADER_OCTETS + taken));
    };
  }

  private void header(Packet packet, byte[] input) {
    long source = acrossNat ? 0 : packet.sourceLow();
    long destination = acrossNat ? 0 : packet.destinationLow();
    if (packet.ipVersion() == 4 || ipsx) {
      int first =
          packet.ipVersion() == 4
              ? packet.buffer().getInt(packet.ipOffset() + Integer.BYTES, BIG_ENDIAN)
              : (int) packet.ipLength() - IPV6_HEADER;
      Octets.put32(input, 0, first);
      Octets.put32(input, 4, (int) source);
      Octets.put32(input, 8, (int) destination);
    } else {
      Octets.put16(input, 0, (int) packet.ipLength() - IPV6_HEADER);
      Octets.put(input, 2, 5, hostOctets(source));
      Octets.put(input, 7, 5, hostOctets(destination));
    }
  }

  /** Octets 10, 11, 14, 15 and 16 of an address, counted from 1, given its last eight. */
  private static long hostOctets(long low) {
    return (low >>> 40 & 0xFFFF) << 24 | (low & 0xFF_FFFF);
  }

  @Override
  public double fraction() {
    return ranges.fraction();
  }

  @Override
  public int algorithm() {
    return ranges.function.algorithm;
  }

  @Override
  public int payloadOctets() {
    return offset + size;
  }

  @Override
  public void describe(RecordBuilder record) {
    record.add("hashIPPayloadOffset", offset).add("hashIPPayloadSize", size);
    ranges.describe(record);
    record.add("hashDigestOutput", FALSE);
  }
}
