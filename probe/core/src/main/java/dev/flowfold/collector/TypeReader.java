package dev.flowfold.collector;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.OwnElement;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Recognises our own elements under another enterprise number, from their type records (RFC 5610).
 * Others' elements stay octets, whatever is said of them. One thread calls it.
 */
public final class TypeReader implements BatchSink {
  private static final int MAX_ELEMENTS = 4096;
  private static final int INFORMATION_ELEMENT_ID = 303;
  private static final int INFORMATION_ELEMENT_NAME = 341;
  private static final int PRIVATE_ENTERPRISE_NUMBER = 346;

  private record Subject(Origin origin, int domain, Element element) {}

  private final Map<Subject, Element> described = new HashMap<>();
  private final Derived<Series, Series> named = new Derived<>(this::name);
  private final Batch out = Batch.blank();
  private final BatchSink sink;

  public TypeReader(BatchSink sink) {
    this.sink = sink;
  }

  @Override
  public void accept(Batch batch) {
    if (batch.template().isOptions()) {
      learn(batch);
    }
    if (described.isEmpty()) {
      sink.accept(batch);
    } else {
      out.copyFrom(batch, named.of(batch.series()));
      sink.accept(out);
    }
  }

  @Override
  public void ended(Origin origin) {
    described.keySet().removeIf(subject -> subject.origin.equals(origin));
    sink.ended(origin);
  }

  private void learn(Batch batch) {
    Template template = batch.template();
    int id = template.indexOf(INFORMATION_ELEMENT_ID);
    int name = template.indexOf(INFORMATION_ELEMENT_NAME);
    int number = template.indexOf(PRIVATE_ENTERPRISE_NUMBER);
    for (int at = 0; (id | name | number) >= 0 && at < batch.length(); at = batch.next(at)) {
      OwnElement own =
          OwnElement.withId((int) template.unsigned(batch.data(), at, id) & Short.MAX_VALUE);
      int enterprise = (int) template.unsigned(batch.data(), at, number);
      if (own != null
          && enterprise != 0
          && enterprise != OwnElement.ENTERPRISE
          && described.size() < MAX_ELEMENTS
          && own.element()
              .name()
              .equals(new String(template.value(batch.data(), at, name), UTF_8))) {
        Element element = own.under(enterprise);
        described.put(
            new Subject(batch.series().origin(), batch.series().domain(), element), element);
        named.clear();
      }
    }
  }

  private Series name(Series series) {
    List<Field> fields = new ArrayList<>();
    for (Field field : series.template().fields()) {
      Element element =
          described.get(new Subject(series.origin(), series.domain(), field.element()));
      fields.add(element == null ? field : new Field(element, field.length()));
    }
    return new Series(
        series.origin(),
        series.domain(),
        new Template(series.template().scopeCount(), fields),
        series.templateId(),
        series.received(),
        series.namedTemplates());
  }
}
