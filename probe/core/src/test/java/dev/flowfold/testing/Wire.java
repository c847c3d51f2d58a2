package dev.flowfold.testing;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HexFormat;

/** Builds IPFIX messages octet by octet, without the product's own writer. */
public final class Wire {
  private final ByteArrayOutputStream sets = new ByteArrayOutputStream();
  private int domain = 1;
  private int sequence;
  private int exportTime = 1_700_000_000;

  public static Wire message() {
    return new Wire();
  }

  public Wire domain(int id) {
    domain = id;
    return this;
  }

  public Wire sequence(int number) {
    sequence = number;
    return this;
  }

  public Wire time(int seconds) {
    exportTime = seconds;
    return this;
  }

  /** Each field is {@code name:length}, or a name alone for its full length. */
  public Wire template(int id, String... fields) {
    return set(2, "%04x%04x".formatted(id, fields.length) + specifiers(fields));
  }

  public Wire options(int id, int scopes, String... fields) {
    return set(3, "%04x%04x%04x".formatted(id, fields.length, scopes) + specifiers(fields));
  }

  /** A set with that content in hex, in which spaces are ignored. */
  public Wire set(int id, String... hex) {
    byte[] content = hex(String.join("", hex));
    sets.writeBytes(hex("%04x%04x".formatted(id, content.length + 4)));
    sets.writeBytes(content);
    return this;
  }

  public byte[] bytes() {
    return join(
        hex("000a%04x%08x%08x%08x".formatted(16 + sets.size(), exportTime, sequence, domain)),
        sets.toByteArray());
  }

  public static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  public static Field field(String text) {
    String[] parts = text.split(":");
    return parts.length == 1
        ? Field.of(text)
        : new Field(Element.named(parts[0]), Integer.parseInt(parts[1]));
  }

  private static String specifiers(String... fields) {
    StringBuilder hex = new StringBuilder();
    for (String text : fields) {
      Field field = field(text);
      int enterprise = field.element().enterprise();
      hex.append(
          "%04x%04x"
              .formatted(field.element().id() | (enterprise == 0 ? 0 : 0x8000), field.length()));
      hex.append(enterprise == 0 ? "" : "%08x".formatted(enterprise));
    }
    return hex.toString();
  }
}
