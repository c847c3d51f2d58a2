package dev.flowfold.meter;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** What the meter makes of packets. */
public enum RecordKind {
  FLOWS,
  BIFLOWS,
  /** A report of each packet, for one-way delay (RFC 5473 appendix A.2). */
  OWD,
  /** The Packet Report of RFC 5476. */
  PACKETS;

  private static final List<MeterField> CONNECTION =
      List.of(
          MeterField.SOURCE_ADDRESS,
          MeterField.DESTINATION_ADDRESS,
          MeterField.CLASS_OF_SERVICE,
          MeterField.PROTOCOL,
          MeterField.SOURCE_PORT,
          MeterField.DESTINATION_PORT);

  public boolean isPerPacket() {
    return this == OWD || this == PACKETS;
  }

  boolean allows(MeterField field) {
    return switch (field.role) {
      case HEADER, ANY -> true;
      case FLOW -> !isPerPacket();
      case BIFLOW -> this == BIFLOWS;
      case PACKET -> isPerPacket();
    };
  }

  List<MeterField> defaultFields() {
    List<MeterField> fields = new ArrayList<>(CONNECTION);
    if (this == PACKETS) {
      fields.add(0, MeterField.SEQUENCE);
    }
    if (isPerPacket()) {
      Collections.addAll(
          fields, MeterField.TIME_NANOSECONDS, MeterField.DIGEST, MeterField.IP_LENGTH);
      return fields;
    }
    Collections.addAll(
        fields,
        MeterField.ICMP_TYPE_CODE,
        MeterField.VLAN,
        MeterField.SEGMENT,
        MeterField.GRE_KEY,
        MeterField.GTP_TEID,
        MeterField.TCP_FLAGS,
        MeterField.END_REASON,
        MeterField.START_MILLISECONDS,
        MeterField.END_MILLISECONDS,
        MeterField.PACKETS,
        MeterField.OCTETS);
    if (this == BIFLOWS) {
      Collections.addAll(
          fields,
          MeterField.REVERSE_PACKETS,
          MeterField.REVERSE_OCTETS,
          MeterField.REVERSE_TCP_FLAGS);
    }
    return fields;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
