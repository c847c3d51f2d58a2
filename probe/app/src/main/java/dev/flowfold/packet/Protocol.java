package dev.flowfold.packet;

/** IP protocol numbers. */
public final class Protocol {
  static final int ICMP = 1;
  static final int TCP = 6;
  static final int UDP = 17;
  static final int DCCP = 33;
  static final int ICMPV6 = 58;
  static final int SCTP = 132;
  static final int UDP_LITE = 136;

  private Protocol() {}

  public static boolean hasPorts(int protocol) {
    return switch (protocol) {
      case TCP, UDP, SCTP, DCCP, UDP_LITE -> true;
      default -> false;
    };
  }
}
