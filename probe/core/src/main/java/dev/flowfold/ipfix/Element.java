package dev.flowfold.ipfix;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An Information Element. Two are equal when their enterprise numbers and ids are. */
public final class Element {
  /** The enterprise number under which RFC 5103 mirrors IANA's elements. */
  public static final int REVERSE_ENTERPRISE = 29305;

  private final int enterprise;
  private final int id;
  private final String name;
  private final DataType type;
  private final Semantics semantics;

  Element(int enterprise, int id, String name, DataType type, Semantics semantics) {
    this.semantics = semantics;
    this.enterprise = enterprise;
    this.id = id;
    this.name = name;
    this.type = type;
  }

  /** The registered element, or else an octet array named {@code ENTERPRISE/ID}. */
  public static Element of(int enterprise, int id) {
    Element known = Registry.find(enterprise, id);
    return known != null
        ? known
        : new Element(
            enterprise,
            id,
            Integer.toUnsignedString(enterprise) + "/" + id,
            DataType.OCTET_ARRAY,
            Semantics.DEFAULT);
  }

  /**
   * The element of this name, in any letter case, or of this {@code ENTERPRISE/ID}.
   *
   * @throws IllegalArgumentException if there is none; the message suggests the nearest name
   */
  public static Element named(String name) {
    return Registry.named(name, List.of());
  }

  /** Like {@link #named(String)}, with the suggestion drawn from the elements that would serve. */
  public static Element named(String name, List<Element> suggestions) {
    return Registry.named(name, suggestions);
  }

  /** The private enterprise number, unsigned; 0 for IANA's elements. */
  public int enterprise() {
    return enterprise;
  }

  public int id() {
    return id;
  }

  public String name() {
    return name;
  }

  public DataType type() {
    return type;
  }

  public Semantics semantics() {
    return semantics;
  }

  /** Whether this is IANA's element of that id, and not some vendor's that reuses the number. */
  public boolean is(int ianaId) {
    return enterprise == 0 && id == ianaId;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Element that && id == that.id && enterprise == that.enterprise;
  }

  @Override
  public int hashCode() {
    return (int) Seeded.hash((long) enterprise << Integer.SIZE | id);
  }

  @Override
  public String toString() {
    return name;
  }
}
