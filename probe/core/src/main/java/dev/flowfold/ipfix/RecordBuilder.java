package dev.flowfold.ipfix;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/**
 * Makes one record and its template together. It allocates, so it is for the odd options record.
 */
public final class RecordBuilder {
  private final List<Field> fields = new ArrayList<>();
  private final ByteArrayOutputStream values = new ByteArrayOutputStream();
  private int scopes;

  /** Scopes come before all else. */
  public RecordBuilder scope(String name, long value) {
    scopes++;
    return add(name, value);
  }

  public RecordBuilder add(String name, long value) {
    return add(Element.named(name), value);
  }

  public RecordBuilder add(OwnElement element, long value) {
    return add(element.element(), value);
  }

  public RecordBuilder add(Element element, long value) {
    byte[] octets = new byte[element.type().fullLength()];
    Octets.put(octets, 0, octets.length, value);
    return add(element, octets);
  }

  public RecordBuilder real(String name, double value) {
    return add(name, Double.doubleToLongBits(value));
  }

  public RecordBuilder text(String name, String value) {
    return add(Element.named(name), value.getBytes(UTF_8));
  }

  /** The value has the element's full length, unless that is variable. */
  public RecordBuilder add(Element element, byte[] value) {
    Field field = Field.of(element);
    fields.add(field);
    if (field.isVariable()) {
      byte[] prefixed = new byte[VariableLength.octets(value.length)];
      VariableLength.put(prefixed, 0, value);
      values.writeBytes(prefixed);
    } else {
      values.writeBytes(value);
    }
    return this;
  }

  public Batch batch(int domain, long exportTimeSeconds) {
    Batch batch = new Batch(Series.of(Origin.METER, domain, new Template(scopes, fields)));
    batch.exportTimeSeconds(exportTimeSeconds);
    batch.add(values.toByteArray(), 0, values.size());
    return batch;
  }
}
