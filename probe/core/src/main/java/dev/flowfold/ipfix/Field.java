package dev.flowfold.ipfix;

import org.jspecify.annotations.Nullable;

/** A Field Specifier: an element and the octets that it takes in a record. */
public record Field(Element element, int length) {
  /** The length that marks a variable-length field (RFC 7011 section 7). */
  public static final int VARIABLE = 0xFFFF;

  public Field {
    if (length < 0 || length > VARIABLE) {
      throw new IllegalArgumentException(element + " cannot be " + length + " octets long");
    }
  }

  /** The element at its full registry width. */
  public static Field of(Element element) {
    return new Field(element, element.type().fullLength());
  }

  /** The named element at its full registry width. */
  public static Field of(String name) {
    return of(Element.named(name));
  }

  public boolean isVariable() {
    return length == VARIABLE;
  }

  /**
   * Whether RFC 7011 section 6.2 lets this field change its length and keep its value. Our own
   * elements keep theirs, since most readers will not know that they are numbers.
   */
  public boolean isResizable() {
    if (element.enterprise() != 0 && element.enterprise() != Element.REVERSE_ENTERPRISE) {
      return false;
    }
    DataType type = element.type();
    if (type == DataType.FLOAT64) {
      return length == Float.BYTES || length == Double.BYTES;
    }
    return (type.isUnsigned() || type.isSigned()) && length > 0 && !isVariable();
  }

  /** This field at its full registry width, or as it is if that is wider or cannot change. */
  public Field plain() {
    return isResizable() && length < element.type().fullLength() ? of(element) : this;
  }

  /** Octets that this specifier takes in a Template Record. */
  public int specifierLength() {
    return element.enterprise() == 0 ? 4 : 8;
  }

  // Written out because the generated methods are slow to link at start-up.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Field that
        && length == that.length
        && element.equals(that.element)
        && element.type() == that.element.type();
  }

  @Override
  public int hashCode() {
    return element.hashCode() * 31 + length;
  }

  @Override
  public String toString() {
    return element + (isVariable() ? "[variable]" : "[" + length + "]");
  }
}
