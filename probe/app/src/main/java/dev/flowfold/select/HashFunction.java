package dev.flowfold.select;

import dev.flowfold.ipfix.Octets;
import java.util.Arrays;
import java.util.zip.CRC32;

/** The hash functions of RFC 5475 section 6.2.4.1 and appendix A. */
enum HashFunction {
  BOB(6, 0xFFFF_FFFFL),
  IPSX(7, 0xFFFF),
  CRC(8, 0xFFFF_FFFFL);

  /** How many octets after its input a function may overwrite. */
  static final int SPARE = 12;

  private static final int GOLDEN_RATIO = 0x9E37_79B9;
  private static final int BOB_BLOCK = 12;

  /** A function with its seed. One thread calls it. */
  interface Seeded {
    long hash(byte[] input, int length);
  }

  final int algorithm;
  final long greatest;

  HashFunction(int algorithm, long greatest) {
    this.algorithm = algorithm;
    this.greatest = greatest;
  }

  Seeded seeded(int seed) {
    CRC32 crc = new CRC32();
    return switch (this) {
      case BOB -> (input, length) -> Integer.toUnsignedLong(bob(input, length, seed));
      case IPSX -> (input, length) -> ipsx(input);
      case CRC ->
          (input, length) -> {
            // The seed is the private string that the RFC has appended.
            Octets.put32(input, length, seed);
            crc.reset();
            crc.update(input, 0, length + Integer.BYTES);
            return crc.getValue();
          };
    };
  }

  /** The last block, which may be empty, is filled out with zeros and takes in the length. */
  private static int bob(byte[] input, int length, int seed) {
    Arrays.fill(input, length, length + SPARE, (byte) 0);
    int a = GOLDEN_RATIO;
    int b = GOLDEN_RATIO;
    int c = seed;
    for (int at = 0; at <= length; at += BOB_BLOCK) {
      int third = littleEndian(input, at + 8);
      a += littleEndian(input, at);
      b += littleEndian(input, at + 4);
      c += at + BOB_BLOCK <= length ? third : length + (third << Byte.SIZE);
      a = (a - b - c) ^ (c >>> 13);
      b = (b - c - a) ^ (a << 8);
      c = (c - a - b) ^ (b >>> 13);
      a = (a - b - c) ^ (c >>> 12);
      b = (b - c - a) ^ (a << 16);
      c = (c - a - b) ^ (b >>> 5);
      a = (a - b - c) ^ (c >>> 3);
      b = (b - c - a) ^ (a << 10);
      c = (c - a - b) ^ (b >>> 15);
    }
    return c;
  }

  /** The input is the RFC's f1 to f4. */
  private static int ipsx(byte[] input) {
    int v1 = Octets.i32(input, 0) ^ Octets.i32(input, 4);
    int v2 = Octets.i32(input, 8) ^ Octets.i32(input, 12);
    return ((v1 << 8)
            ^ (v1 >>> 4)
            ^ (v1 >>> 12)
            ^ (v1 >>> 16)
            ^ (v2 << 6)
            ^ (v2 << 10)
            ^ (v2 << 14)
            ^ (v2 >>> 7))
        & 0xFFFF;
  }

  private static int littleEndian(byte[] input, int at) {
    return Integer.reverseBytes(Octets.i32(input, at));
  }
}
