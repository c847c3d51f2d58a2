package dev.flowfold.render;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;

/** UTF-8 text that is built without allocating. */
final class Text {
  private static final byte[] HEX = "0123456789abcdef".getBytes(US_ASCII);

  private byte[] bytes = new byte[256];
  private int length;

  int length() {
    return length;
  }

  void truncate(int newLength) {
    length = newLength;
  }

  Text add(char ascii) {
    reserve(1);
    bytes[length++] = (byte) ascii;
    return this;
  }

  Text add(String text) {
    return add(text.getBytes(UTF_8));
  }

  Text add(byte[] utf8) {
    reserve(utf8.length);
    System.arraycopy(utf8, 0, bytes, length, utf8.length);
    length += utf8.length;
    return this;
  }

  Text unsigned(long value) {
    if (value < 0) {
      return add(Long.toUnsignedString(value));
    }
    int digits = 1;
    for (long bound = 10; digits < 19 && value >= bound; bound *= 10) {
      digits++;
    }
    return digits(value, digits);
  }

  /** Exactly that many decimal digits of a value that is not negative. */
  Text digits(long value, int count) {
    reserve(count);
    long rest = value;
    for (int at = length + count - 1; at >= length; at--) {
      long tens = rest / 10;
      bytes[at] = (byte) ('0' + rest - 10 * tens);
      rest = tens;
    }
    length += count;
    return this;
  }

  /** Exactly that many hexadecimal digits. */
  Text hex(int value, int count) {
    reserve(count);
    for (int digit = count - 1; digit >= 0; digit--) {
      bytes[length++] = HEX[value >> (4 * digit) & 0xF];
    }
    return this;
  }

  /** Writes the text out and empties it. */
  void drainTo(OutputStream out) {
    try {
      out.write(bytes, 0, length);
      length = 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Removes and returns what follows that index. */
  String cut(int from) {
    String tail = new String(bytes, from, length - from, UTF_8);
    length = from;
    return tail;
  }

  private void reserve(int more) {
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + more));
    }
  }
}
