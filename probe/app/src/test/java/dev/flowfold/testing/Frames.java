package dev.flowfold.testing;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.flowfold.capture.Frame;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;
import org.agrona.concurrent.UnsafeBuffer;

/** Builds frames in hex, from the headers' specifications. */
public final class Frames {
  public static final int FIN = 0x01;
  public static final int SYN = 0x02;
  public static final int RST = 0x04;
  public static final int ACK = 0x10;
  public static final String MACS = "020000000001 020000000002";
  public static final String CLIENT = "192.0.2.1";
  public static final String SERVER = "198.51.100.2";

  private Frames() {}

  public static String ethernet(String ip) {
    return MACS + (ip.startsWith("6") ? "86dd" : "0800") + ip;
  }

  /** IPv4 or IPv6, as the addresses are. */
  public static String ip(String source, String destination, int protocol, String payload) {
    if (source.contains(":")) {
      return "60000000 %04x %02x 40 %s %s %s"
          .formatted(length(payload), protocol, address(source), address(destination), payload);
    }
    return ipv4(source, destination, protocol, 20 + length(payload), 0, 0, payload);
  }

  /** The fragment field holds the flags too. */
  public static String ipv4(
      String source,
      String destination,
      int protocol,
      int totalLength,
      int id,
      int fragment,
      String payload) {
    return "4500 %04x %04x %04x 40 %02x 0000 %s %s %s"
        .formatted(
            totalLength, id, fragment, protocol, address(source), address(destination), payload);
  }

  public static String tcp(int sourcePort, int destinationPort, int flags, int dataOctets) {
    return "%04x %04x 00000001 00000002 5%03x ffff 0000 0000"
            .formatted(sourcePort, destinationPort, flags)
        + "aa".repeat(dataOctets);
  }

  public static String udp(int sourcePort, int destinationPort, int dataOctets) {
    return "%04x %04x %04x 0000".formatted(sourcePort, destinationPort, 8 + dataOctets)
        + "aa".repeat(dataOctets);
  }

  /** A segment of one connection, from the client or to it. */
  public static String segment(boolean fromClient, int flags) {
    return ethernet(
        fromClient
            ? ip(CLIENT, SERVER, 6, tcp(40_000, 80, flags, 0))
            : ip(SERVER, CLIENT, 6, tcp(80, 40_000, flags, 0)));
  }

  /** A datagram of 28 octets from the client's port. */
  public static String datagram(int port) {
    return ethernet(ip(CLIENT, SERVER, 17, udp(port, 53, 0)));
  }

  public static Frame frame(int linkType, String hex, long timeNanos) {
    byte[] octets = Wire.hex(hex);
    return frame(linkType, octets, octets.length, timeNanos);
  }

  public static Frame frame(int linkType, byte[] captured, long wireLength, long timeNanos) {
    Frame frame = new Frame();
    frame.link(linkType, LITTLE_ENDIAN);
    frame.wrap(new UnsafeBuffer(captured), 0, captured.length, wireLength, timeNanos);
    return frame;
  }

  public static int length(String hex) {
    return hex.replace(" ", "").length() / 2;
  }

  public static String address(String literal) {
    try {
      return HexFormat.of().formatHex(InetAddress.getByName(literal).getAddress());
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
