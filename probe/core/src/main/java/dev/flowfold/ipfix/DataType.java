package dev.flowfold.ipfix;

/** The abstract data types of RFC 7012 and RFC 6313. */
public enum DataType {
  UNSIGNED8(1),
  UNSIGNED16(2),
  UNSIGNED32(4),
  UNSIGNED64(8),
  UNSIGNED256(32),
  SIGNED8(1),
  SIGNED16(2),
  SIGNED32(4),
  SIGNED64(8),
  FLOAT32(4),
  FLOAT64(8),
  BOOLEAN(1),
  MAC_ADDRESS(6),
  IPV4_ADDRESS(4),
  IPV6_ADDRESS(16),
  DATE_TIME_SECONDS(4),
  DATE_TIME_MILLISECONDS(8),
  DATE_TIME_MICROSECONDS(8),
  DATE_TIME_NANOSECONDS(8),
  OCTET_ARRAY(Field.VARIABLE),
  STRING(Field.VARIABLE),
  BASIC_LIST(Field.VARIABLE),
  SUB_TEMPLATE_LIST(Field.VARIABLE),
  SUB_TEMPLATE_MULTI_LIST(Field.VARIABLE);

  private final int fullLength;

  DataType(int fullLength) {
    this.fullLength = fullLength;
  }

  /** Octets without reduced-size encoding, or {@link Field#VARIABLE}. */
  public int fullLength() {
    return fullLength;
  }

  public boolean isUnsigned() {
    return compareTo(UNSIGNED256) <= 0;
  }

  public boolean isSigned() {
    return compareTo(SIGNED8) >= 0 && compareTo(SIGNED64) <= 0;
  }

  public boolean isList() {
    return compareTo(BASIC_LIST) >= 0;
  }
}
