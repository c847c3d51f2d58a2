package dev.flowfold.fold;

import dev.flowfold.ipfix.Field;

/**
 * Which integers the analyzer narrows. RFC 7011 section 6.2 allows it for all, but Wireshark reads
 * a few at their full width whatever the template says.
 */
final class Narrowing {
  /** Integers wider than unsigned256 travel as they are. */
  private static final int WIDEST = 32;

  private Narrowing() {}

  /** Whether the field can travel at another width. */
  static boolean isPossible(Field field) {
    return field.isResizable() && field.length() > 1 && field.length() <= WIDEST;
  }

  /** Whether it also shows its true value when narrowed. */
  static boolean isSafe(Field field) {
    return isPossible(field)
        && switch (field.element().id()) {
          case 21, 22, 158, 159, 161, 162 -> false; // Uptimes, time offsets and durations.
          case 139 -> false; // icmpTypeCodeIPv6
          case 180, 181, 182, 183 -> false; // The ports of UDP and of TCP alone.
          default -> true;
        };
  }

  /**
   * Whether a record must not end in the narrowed field. A transport port shows its true value, but
   * is read again as two octets, and so past the end of a message that it is the last octet of.
   */
  static boolean isUnsafeLast(Field field) {
    return isPossible(field) && (field.element().id() == 7 || field.element().id() == 11);
  }
}
