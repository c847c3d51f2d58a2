package dev.flowfold.ipfix;

/** The length prefix of a variable-length field (RFC 7011 section 7). */
public final class VariableLength {
  private static final int LONG_FORM = 255;

  private VariableLength() {}

  static int prefixLength(byte[] data, int start) {
    return (data[start] & 0xFF) == LONG_FORM ? 3 : 1;
  }

  static int end(byte[] data, int start) {
    int length = data[start] & 0xFF;
    return length == LONG_FORM ? start + 3 + Octets.u16(data, start + 1) : start + 1 + length;
  }

  /** What a value of that length takes with its prefix. */
  public static int octets(int length) {
    return length + (length < LONG_FORM ? 1 : 3);
  }

  /** Writes a prefix, and returns where the value begins. */
  public static int putPrefix(byte[] target, int offset, int length) {
    if (length < LONG_FORM) {
      target[offset] = (byte) length;
      return offset + 1;
    }
    target[offset] = (byte) LONG_FORM;
    Octets.put16(target, offset + 1, length);
    return offset + 3;
  }

  /** Writes a prefix and a value, and returns where they end. */
  public static int put(byte[] target, int offset, byte[] value) {
    int at = putPrefix(target, offset, value.length);
    System.arraycopy(value, 0, target, at, value.length);
    return at + value.length;
  }
}
