package dev.flowfold.transport;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A range of addresses, such as {@code 192.0.2.0/24}; an address alone is a range of one. */
public final class Cidr {
  private final byte[] network;
  private final int bits;

  private Cidr(byte[] network, int bits) {
    this.network = network;
    this.bits = bits;
  }

  /**
   * Reads a range. It never looks up a name.
   *
   * @throws IllegalArgumentException if the text is not one
   */
  public static Cidr parse(String text) {
    Matcher parts = Pattern.compile("([^/]+)(?:/(\\d{1,3}))?").matcher(text.strip());
    byte[] address =
        parts.matches() ? NetUtil.createByteArrayFromIpAddressString(parts.group(1)) : null;
    if (address != null) {
      int bits =
          parts.group(2) == null ? Byte.SIZE * address.length : Integer.parseInt(parts.group(2));
      if (bits <= Byte.SIZE * address.length) {
        return new Cidr(address, bits);
      }
    }
    throw new IllegalArgumentException(
        "'" + text + "' is not a network; write 192.0.2.0/24 or 2001:db8::/32");
  }

  public boolean contains(InetAddress candidate) {
    byte[] address = candidate.getAddress();
    if (address.length != network.length) {
      return false;
    }
    int differs = Arrays.mismatch(address, network);
    return differs < 0
        || Byte.SIZE * differs
                + Integer.numberOfLeadingZeros((address[differs] ^ network[differs]) << 24)
            >= bits;
  }
}
