package dev.flowfold.ipfix;

import org.jspecify.annotations.Nullable;

/**
 * The elements that flowfold needs and IANA does not have. Their enterprise number is the one set
 * aside for documentation (RFC 5612), so their ids keep well away from those of others' examples.
 * Neither ids nor names ever change.
 */
public enum OwnElement {
  DELAY(
      20001,
      "delayNanoseconds",
      DataType.SIGNED64,
      Unit.NANOSECONDS,
      "A packet's time at the second point less its time at the first"),
  FATE(20002, "packetFate", DataType.STRING, Unit.NONE, "What came of pairing a packet's reports"),
  LEG(
      20003,
      "pathLeg",
      DataType.UNSIGNED8,
      Unit.NONE,
      "Which two points: 1 for the first and second, and so on"),
  OBSERVED_PACKETS(
      20010, "observedPacketTotalCount", Unit.PACKETS, "Packets offered to flow selection"),
  OBSERVED_OCTETS(20011, "observedOctetTotalCount", Unit.OCTETS, "Their octets"),
  FIRST_IGNORED(20012, "firstIgnoredPacketMilliseconds", "The first packet that got no flow"),
  LAST_IGNORED(20013, "lastIgnoredPacketMilliseconds", "The last packet that got no flow"),
  DISCARDED_FLOWS(20020, "discardedFlowTotalCount", Unit.FLOWS, "Flows discarded from the cache"),
  DISCARDED_PACKETS(20021, "discardedPacketTotalCount", Unit.PACKETS, "Their packets"),
  DISCARDED_OCTETS(20022, "discardedOctetTotalCount", Unit.OCTETS, "Their octets"),
  FIRST_DISCARDED_PACKET(20023, "firstDiscardedPacketMilliseconds", "Their first packet"),
  LAST_DISCARDED_PACKET(20024, "lastDiscardedPacketMilliseconds", "Their last packet"),
  FIRST_DISCARDING(20025, "firstDiscardingMilliseconds", "When the first was discarded"),
  LAST_DISCARDING(20026, "lastDiscardingMilliseconds", "When the last was discarded"),
  CACHED_FLOWS(20027, "cachedFlowCount", Unit.FLOWS, "Flows now in the cache"),
  CACHED_PACKETS(20028, "cachedPacketCount", Unit.PACKETS, "Their packets"),
  CACHED_OCTETS(20029, "cachedOctetCount", Unit.OCTETS, "Their octets"),
  UNSELECTED_FLOWS(20030, "unselectedFlowTotalCount", Unit.FLOWS, "Flows that selectors dropped"),
  UNSELECTED_PACKETS(20031, "unselectedPacketTotalCount", Unit.PACKETS, "Their packets"),
  UNSELECTED_OCTETS(20032, "unselectedOctetTotalCount", Unit.OCTETS, "Their octets"),
  FIRST_UNSELECTED_PACKET(20033, "firstUnselectedPacketMilliseconds", "Their first packet"),
  LAST_UNSELECTED_PACKET(20034, "lastUnselectedPacketMilliseconds", "Their last packet"),
  FIRST_UNSELECTING(20035, "firstUnselectingMilliseconds", "When the first was dropped"),
  LAST_UNSELECTING(20036, "lastUnselectingMilliseconds", "When the last was dropped"),
  DEFERRED_FLOWS(
      20037, "deferredFlowCount", Unit.FLOWS, "Flows now waiting in selectors and aggregates"),
  DEFERRED_PACKETS(20038, "deferredPacketCount", Unit.PACKETS, "Their packets"),
  DEFERRED_OCTETS(20039, "deferredOctetCount", Unit.OCTETS, "Their octets"),
  MAX_FLOWS(20040, "flowMaxAdmitFlowRecords", Unit.FLOWS, "The most flows in the cache"),
  PROTECTED_OCTETS(
      20041, "flowRecordBytesSize", Unit.OCTETS, "From this size on a flow is not discarded"),
  PROTECTED_PACKETS(
      20042, "flowRecordPacketsSize", Unit.PACKETS, "From this size on a flow is not discarded"),
  INACTIVITY(
      20043,
      "flowInactivityTime",
      DataType.UNSIGNED64,
      Unit.MICROSECONDS,
      "A flow is not discarded until it has been idle this long"),
  SOURCE_LABEL(
      20050,
      "sourceLabel",
      DataType.STRING,
      Unit.NONE,
      "What a table of prefixes calls the source"),
  DESTINATION_LABEL(
      20051,
      "destinationLabel",
      DataType.STRING,
      Unit.NONE,
      "What a table of prefixes calls the destination"),
  DISTINCT_SOURCE_PORTS(
      20052, "distinctCountOfSourceTransportPort", Unit.NONE, "Distinct source ports"),
  DISTINCT_DESTINATION_PORTS(
      20053, "distinctCountOfDestinationTransportPort", Unit.NONE, "Distinct destination ports"),
  DISTINCT(20054, "distinctCount", Unit.NONE, "Distinct values of some other reduced key");

  public static final int ENTERPRISE = 32473;

  // Values of informationElementSemantics.
  private static final int QUANTITY = 1;
  private static final int TOTAL_COUNTER = 2;

  /** The values of informationElementUnits (RFC 5610 section 3.7). */
  private enum Unit {
    NONE(0),
    OCTETS(2),
    PACKETS(3),
    FLOWS(4),
    MICROSECONDS(7),
    NANOSECONDS(8);

    final int code;

    Unit(int code) {
      this.code = code;
    }
  }

  private final int id;
  private final String name;
  private final DataType type;
  private final Unit unit;
  private final String description;

  /** A time. */
  OwnElement(int id, String name, String description) {
    this(id, name, DataType.DATE_TIME_MILLISECONDS, Unit.NONE, description);
  }

  /** A count. */
  OwnElement(int id, String name, Unit unit, String description) {
    this(id, name, DataType.UNSIGNED64, unit, description);
  }

  OwnElement(int id, String name, DataType type, Unit unit, String description) {
    this.id = id;
    this.name = name;
    this.type = type;
    this.unit = unit;
    this.description = description;
  }

  /** Which of these an element is, under whatever enterprise number; or null. */
  public static @Nullable OwnElement of(Element element) {
    OwnElement own = element.enterprise() == 0 ? null : withId(element.id());
    return own != null && own.name.equals(element.name()) ? own : null;
  }

  public static @Nullable OwnElement withId(int id) {
    for (OwnElement own : values()) {
      if (own.id == id) {
        return own;
      }
    }
    return null;
  }

  public Element element() {
    return under(ENTERPRISE);
  }

  public Element under(int enterprise) {
    return new Element(enterprise, id, name, type, Semantics.DEFAULT);
  }

  /** The type record of RFC 5610 section 3.9. */
  public RecordBuilder typeRecord(int enterprise) {
    int typeCode =
        switch (type) {
          case UNSIGNED8 -> 1;

          case UNSIGNED64 -> 4;
          case SIGNED64 -> 8;
          case STRING -> 13;
          case DATE_TIME_MILLISECONDS -> 15;
          default -> throw new IllegalStateException(name);
        };
    return new RecordBuilder()
        .scope("informationElementId", id)
        .scope("privateEnterpriseNumber", enterprise)
        .add("informationElementDataType", typeCode)
        .add(
            "informationElementSemantics",
            name.endsWith("TotalCount") ? TOTAL_COUNTER : unit == Unit.NONE ? 0 : QUANTITY)
        .add("informationElementUnits", unit.code)
        .text("informationElementName", name)
        .text("informationElementDescription", description);
  }
}
