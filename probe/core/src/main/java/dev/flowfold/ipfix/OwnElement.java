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
      "Which two points: 1 for the first and second, and so on");

  public static final int ENTERPRISE = 32473;

  /** The values of informationElementUnits (RFC 5610 section 3.7). */
  private enum Unit {
    NONE(0),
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
          case UNSIGNED16 -> 2;
          case UNSIGNED32 -> 3;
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
        .add("informationElementSemantics", unit == Unit.NONE ? 0 : 1)
        .add("informationElementUnits", unit.code)
        .text("informationElementName", name)
        .text("informationElementDescription", description);
  }
}
