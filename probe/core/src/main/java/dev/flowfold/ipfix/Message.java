package dev.flowfold.ipfix;

/**
 * The layout of an IPFIX Message and its Sets (RFC 7011 section 3). A message starts at index 0.
 */
public final class Message {
  static final int VERSION = 10;
  public static final int HEADER_LENGTH = 16;
  public static final int MAX_LENGTH = 0xFFFF;
  public static final int SET_HEADER_LENGTH = 4;
  public static final int MAX_RECORD_LENGTH = MAX_LENGTH - HEADER_LENGTH - SET_HEADER_LENGTH;
  public static final int TEMPLATE_SET = 2;
  public static final int OPTIONS_TEMPLATE_SET = 3;
  public static final int FIRST_TEMPLATE_ID = 256;
  public static final int LAST_TEMPLATE_ID = 0xFFFF;

  static final int LENGTH_OFFSET = 2;
  static final int EXPORT_TIME_OFFSET = 4;
  static final int SEQUENCE_OFFSET = 8;
  static final int DOMAIN_OFFSET = 12;
  static final int ENTERPRISE_BIT = 0x8000;

  private Message() {}

  static int version(byte[] message) {
    return Octets.u16(message, 0);
  }

  public static int length(byte[] message) {
    return Octets.u16(message, LENGTH_OFFSET);
  }

  public static long exportTimeSeconds(byte[] message) {
    return Integer.toUnsignedLong(Octets.i32(message, EXPORT_TIME_OFFSET));
  }

  public static int sequence(byte[] message) {
    return Octets.i32(message, SEQUENCE_OFFSET);
  }

  public static int domain(byte[] message) {
    return Octets.i32(message, DOMAIN_OFFSET);
  }

  /** Checks the version and the length, for which the first four octets are enough. */
  public static void checkHeader(byte[] message) throws MalformedMessageException {
    int version = version(message);
    if (version != VERSION) {
      String known = version == 5 || version == 9 ? " (NetFlow v" + version + ")" : "";
      throw new MalformedMessageException(
          0, "the message has version " + version + known + ", and IPFIX is version 10");
    }
    if (length(message) < HEADER_LENGTH) {
      throw new MalformedMessageException(
          0, "the message's length, " + length(message) + ", is less than its header's");
    }
  }
}
