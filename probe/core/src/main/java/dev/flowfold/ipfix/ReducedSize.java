package dev.flowfold.ipfix;

import java.util.Arrays;

/** Reduced-size encoding (RFC 7011 section 6.2) of a {@link Field#isResizable resizable} field. */
public final class ReducedSize {
  private ReducedSize() {}

  /** The fewest octets that hold this value exactly. */
  public static int narrowest(DataType type, byte[] data, int offset, int length) {
    if (type == DataType.FLOAT64) {
      return length == Float.BYTES || isExactAsFloat(Octets.i64(data, offset))
          ? Float.BYTES
          : Double.BYTES;
    }
    boolean signed = type.isSigned();
    int skip = 0;
    while (skip < length - 1
        && data[offset + skip] == (signed ? data[offset + skip + 1] >> 7 : 0)) {
      skip++;
    }
    return length - skip;
  }

  /** Copies a value to a field of another length, which must be able to hold it. */
  public static void resize(
      DataType type, byte[] source, int from, int length, byte[] target, int to, int newLength) {
    if (type == DataType.FLOAT64 && newLength > length) {
      double value = Float.intBitsToFloat(Octets.i32(source, from));
      Octets.put64(target, to, Double.doubleToRawLongBits(value));
    } else if (type == DataType.FLOAT64 && newLength < length) {
      float value = (float) Double.longBitsToDouble(Octets.i64(source, from));
      Octets.put32(target, to, Float.floatToRawIntBits(value));
    } else if (newLength <= length) {
      System.arraycopy(source, from + length - newLength, target, to, newLength);
    } else {
      int extension = newLength - length;
      Arrays.fill(target, to, to + extension, (byte) (type.isSigned() ? source[from] >> 7 : 0));
      System.arraycopy(source, from, target, to + extension, length);
    }
  }

  private static boolean isExactAsFloat(long bits) {
    return Double.doubleToRawLongBits((float) Double.longBitsToDouble(bits)) == bits;
  }
}
