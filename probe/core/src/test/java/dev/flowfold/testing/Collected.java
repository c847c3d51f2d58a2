package dev.flowfold.testing;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Keeps every record that it is given, in a form that compares and prints well. */
public final class Collected implements BatchSink {
  /** One plain record. */
  public record Row(int domain, Template template, String hex, long exportTimeSeconds) {
    /** The low 64 bits of a field. */
    public long get(String name) {
      int index =
          template.fields().stream().map(Field::element).toList().indexOf(Element.named(name));
      return template.unsigned(Wire.hex(hex), 0, index);
    }

    public boolean has(String name) {
      return template.fields().stream().anyMatch(field -> field.element().name().equals(name));
    }

    public List<String> names() {
      return template.fields().stream().map(field -> field.element().name()).toList();
    }
  }

  public final List<Row> rows = new ArrayList<>();

  @Override
  public void accept(Batch batch) {
    for (int at = 0; at < batch.length(); at = batch.next(at)) {
      String hex = HexFormat.of().formatHex(batch.data(), at, batch.next(at));
      rows.add(new Row(batch.series().domain(), batch.template(), hex, batch.exportTimeSeconds()));
    }
  }

  public List<String> hex() {
    return rows.stream().map(Row::hex).toList();
  }

  public List<Long> column(String name) {
    return rows.stream().map(row -> row.get(name)).toList();
  }

  /** The records without their Export Times, in the order of arrival. */
  public List<String> inOrder() {
    return rows.stream()
        .map(row -> row.domain + " " + row.template.hashCode() + " " + row.hex)
        .toList();
  }

  /** The same as a multiset. */
  public List<String> sorted() {
    return inOrder().stream().sorted().toList();
  }
}
