package dev.flowfold.notation;

import dev.flowfold.ipfix.Octets;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A range of addresses, such as {@code 192.0.2.0/24}; an address alone is a range of one. */
public final class Prefix {
  private static final Pattern IPV4 = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){0,3}");
  private static final Pattern IPV6 = Pattern.compile("[\\p{XDigit}.]*:[\\p{XDigit}:.]+");
  private static final Pattern LENGTH = Pattern.compile("\\d{1,3}");

  private final byte[] first;
  private final int bits;

  private Prefix(byte[] address, int bits) {
    this.first = address;
    this.bits = bits;
    mask(first, 0, first.length, bits);
  }

  /** Reads a range. It never looks up a name. */
  public static Prefix parse(String text) {
    Prefix prefix = parseOrNull(text);
    if (prefix == null) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a network; write 192.0.2.0/24 or 2001:db8::/32");
    }
    return prefix;
  }

  /** Also takes {@code 198.51.100/24} and {@code 192.0.2.0/255.255.255.0}. */
  public static @Nullable Prefix parseOrNull(String text) {
    int slash = text.indexOf('/');
    String length = slash < 0 ? "" : text.substring(slash + 1).strip();
    byte[] address = address((slash < 0 ? text : text.substring(0, slash)).strip(), slash >= 0);
    if (address == null) {
      return null;
    }
    int most = Byte.SIZE * address.length;
    int bits =
        slash < 0
            ? most
            : LENGTH.matcher(length).matches() ? Integer.parseInt(length) : netmaskBits(length);
    return bits >= 0 && bits <= most ? new Prefix(address, bits) : null;
  }

  /** Clears all but the first bits of an address. */
  public static void mask(byte[] data, int from, int length, int bits) {
    for (int i = bits / Byte.SIZE; i < length; i++) {
      data[from + i] &= (byte) (i == bits / Byte.SIZE ? 0xFF00 >> (bits % Byte.SIZE) : 0);
    }
  }

  /** The lowest address, of 4 or 16 octets. */
  public byte[] first() {
    return first.clone();
  }

  public byte[] last() {
    byte[] last = first();
    for (int bit = bits; bit < Byte.SIZE * last.length; bit++) {
      last[bit / Byte.SIZE] |= (byte) (0x80 >> (bit % Byte.SIZE));
    }
    return last;
  }

  public boolean contains(InetAddress candidate) {
    byte[] address = candidate.getAddress();
    mask(address, 0, address.length, bits);
    return Arrays.equals(address, first);
  }

  private static int netmaskBits(String text) {
    byte[] mask = address(text, false);
    if (mask == null || mask.length != Integer.BYTES) {
      return -1;
    }
    int bits = Integer.bitCount(Octets.i32(mask, 0));
    return Integer.numberOfLeadingZeros(~Octets.i32(mask, 0)) == bits ? bits : -1;
  }

  private static byte @Nullable [] address(String text, boolean mayBeShort) {
    if (IPV4.matcher(text).matches()) {
      String[] parts = text.split("\\.", -1);
      byte[] address = new byte[Integer.BYTES];
      for (int i = 0; i < parts.length; i++) {
        int octet = Integer.parseInt(parts[i]);
        if (octet > 0xFF) {
          return null;
        }
        address[i] = (byte) octet;
      }
      return parts.length == address.length || mayBeShort ? address : null;
    }
    return IPV6.matcher(text).matches() ? ipv6(text) : null;
  }

  private static byte @Nullable [] ipv6(String text) {
    try {
      // In brackets, Java takes it for a literal or for nothing.
      byte[] address = InetAddress.getByName("[" + text + "]").getAddress();
      return address.length == Integer.BYTES
          ? ByteBuffer.allocate(16).putInt(8, 0xFFFF).put(12, address).array()
          : address;
    } catch (UnknownHostException e) {
      return null;
    }
  }
}
