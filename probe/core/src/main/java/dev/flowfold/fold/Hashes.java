package dev.flowfold.fold;

import dev.flowfold.ipfix.Octets;

/** Hashing for the tables of this package. */
final class Hashes {
  static final long GOLDEN = 0x9E37_79B9_7F4A_7C15L;
  private static final long ODD = 0xD6E8_FEB8_6659_FD93L;

  private Hashes() {}

  /** Spreads every bit over the whole word; no two inputs give the same output. */
  static long mix(long value) {
    long x = (value ^ value >>> 32) * ODD;
    x = (x ^ x >>> 32) * ODD;
    return x ^ x >>> 32;
  }

  static long combine(long hash, long value) {
    long x = hash ^ value;
    long y = hash + GOLDEN;
    return (x * y) ^ Math.multiplyHigh(x, y) ^ Long.rotateLeft(hash, 23);
  }

  /** Zero if two stretches are the same. Eight octets must be readable at each of their octets. */
  static long difference(byte[] a, int aFrom, byte[] b, int bFrom, int length) {
    long difference = 0;
    for (int at = 0; at < length; at += Long.BYTES) {
      int spareBits = Byte.SIZE * Math.max(0, at + Long.BYTES - length);
      difference |= (Octets.i64(a, aFrom + at) ^ Octets.i64(b, bFrom + at)) >>> spareBits;
    }
    return difference;
  }

  static long of(long seed, byte[] data, int from, int to) {
    long hash = seed;
    int at = from;
    for (; to - at > Long.BYTES; at += Long.BYTES) {
      hash = combine(hash, Octets.i64(data, at));
    }
    return mix(combine(hash, Octets.unsigned(data, at, to - at)));
  }
}
