package dev.flowfold.ipfix;

import static java.nio.ByteOrder.BIG_ENDIAN;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Integers in network byte order, in arrays. */
public final class Octets {
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, BIG_ENDIAN);

  private Octets() {}

  public static int u16(byte[] data, int offset) {
    return (data[offset] & 0xFF) << 8 | (data[offset + 1] & 0xFF);
  }

  public static int i32(byte[] data, int offset) {
    return u16(data, offset) << 16 | u16(data, offset + 2);
  }

  public static long i64(byte[] data, int offset) {
    return (long) LONG.get(data, offset);
  }

  /** An unsigned integer of any length; of one longer than eight octets, the low 64 bits. */
  public static long unsigned(byte[] data, int offset, int length) {
    if (length > 0 && length <= Long.BYTES && offset <= data.length - Long.BYTES) {
      return i64(data, offset) >>> (Long.SIZE - Byte.SIZE * length);
    }
    long value = 0;
    for (int i = 0; i < length; i++) {
      value = value << 8 | (data[offset + i] & 0xFF);
    }
    return value;
  }

  /** A two's-complement integer of one to eight octets. */
  public static long signed(byte[] data, int offset, int length) {
    int spare = Long.SIZE - Byte.SIZE * length;
    return unsigned(data, offset, length) << spare >> spare;
  }

  /** A float of four or eight octets; NaN for any other length. */
  public static double real(byte[] data, int offset, int length) {
    return length == Double.BYTES
        ? Double.longBitsToDouble(i64(data, offset))
        : length == Float.BYTES ? Float.intBitsToFloat(i32(data, offset)) : Double.NaN;
  }

  public static void put16(byte[] data, int offset, int value) {
    data[offset] = (byte) (value >> 8);
    data[offset + 1] = (byte) value;
  }

  public static void put32(byte[] data, int offset, int value) {
    put16(data, offset, value >> 16);
    put16(data, offset + 2, value);
  }

  public static void put64(byte[] data, int offset, long value) {
    LONG.set(data, offset, value);
  }

  /** Writes the low {@code length} octets of a value, at most eight, and touches no others. */
  public static void put(byte[] data, int offset, int length, long value) {
    for (int i = 0; i < length; i++) {
      data[offset + i] = (byte) (value >>> (Byte.SIZE * (length - 1 - i)));
    }
  }

  /**
   * Like {@link #put}, in one store, for a writer that goes from left to right: it overwrites eight
   * octets, for which the array must have room.
   */
  public static void append(byte[] data, int offset, int length, long value) {
    put64(data, offset, value << (Long.SIZE - Byte.SIZE * length));
  }

  /** The fewest octets, at least one, that hold an unsigned value. */
  public static int unsignedLength(long value) {
    return (Long.SIZE + 7 - Long.numberOfLeadingZeros(value | 1)) >> 3;
  }
}
