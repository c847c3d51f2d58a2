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

  /** Writes a prefix and a value, and returns where they end. */
  public static int put(byte[] target, int offset, byte[] value) {
    int at = offset;
    if (value.length < LONG_FORM) {
      target[at++] = (byte) value.length;
    } else {
      target[at] = (byte) LONG_FORM;
      Octets.put16(target, at + 1, value.length);
      at += 3;
    }
    System.arraycopy(value, 0, target, at, value.length);
    return at + value.length;
  }
}
