package dev.flowfold.fold;

import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Iana;

/** Which integers the analyzer narrows (RFC 7011 section 6.2). */
final class Narrowing {
  /** Integers wider than unsigned256 travel as they are. */
  private static final int WIDEST = 32;

  private Narrowing() {}

  /** Whether the field can travel at another width. */
  static boolean isPossible(Field field) {
    return field.isResizable() && field.length() > 1 && field.length() <= WIDEST;
  }

  /**
   * The octets that must follow the narrowed field in its record. Wireshark reads these at their
   * full width whatever the template says, and would otherwise run past the end of a message.
   */
  static int octetsWantedAfter(Field field) {
    return switch (isPossible(field) ? field.element().id() : 0) {
      case 7, 11, 180, 181, 182, 183, 139 -> 1; // Ports, and icmpTypeCodeIPv6.
      case Iana.FLOW_START_SYS_UP_TIME, Iana.FLOW_END_SYS_UP_TIME -> 3;
      case Iana.FLOW_START_DELTA_MICROSECONDS, Iana.FLOW_END_DELTA_MICROSECONDS -> 3;
      case 161, 162 -> 3; // Durations.
      default -> 0;
    };
  }
}
