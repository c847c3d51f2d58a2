package dev.flowfold.exporter;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.util.HashMap;
import java.util.Map;

/**
 * For plain output, repeats a domain's valueDistributionMethod for each template of aggregated
 * flows, which is the scope that RFC 7015 section 7.4.1 gives it. Folded output cannot have that:
 * its records of one kind travel under many templates. One thread calls it.
 */
public final class MethodScoper implements BatchSink {
  private static final int VALUE_DISTRIBUTION_METHOD = 384;
  private static final int MAX_DOMAINS = 8192;

  /** Ids are taken in turn from a range that neither exporters nor the session are apt to use. */
  private static final int FIRST_ID = 0xE000;

  private static final int IDS = 0x1000;

  private final Map<Integer, Long> methods = new HashMap<>();
  private final Derived<Series, Series> numbered = new Derived<>(this::announce);
  private final Batch out = Batch.blank();
  private final BatchSink sink;
  private int given;

  public MethodScoper(BatchSink sink) {
    this.sink = sink;
  }

  @Override
  public void accept(Batch batch) {
    Series series = batch.series();
    Template template = batch.template();
    if (template.isOptions()) {
      int method = template.indexOf(VALUE_DISTRIBUTION_METHOD);
      if (method >= 0 && !template.has(Iana.TEMPLATE_ID) && methods.size() < MAX_DOMAINS) {
        methods.put(series.domain(), template.unsigned(batch.data(), 0, method));
      }
    } else if (!methods.isEmpty()
        && series.templateId() == 0
        && methods.containsKey(series.domain())
        && template.has(Iana.ORIGINAL_FLOWS_PRESENT)) {
      out.exportTimeSeconds(batch.exportTimeSeconds());
      out.copyFrom(batch, numbered.of(series));
      sink.accept(out);
      return;
    }
    sink.accept(batch);
  }

  private Series announce(Series series) {
    int id = FIRST_ID + given++ % IDS;
    Template scoped = Template.options(1, "templateId", "valueDistributionMethod");
    Batch record =
        new Batch(
            new Series(
                series.origin(),
                series.domain(),
                scoped,
                0,
                scoped,
                Map.of(id, series.template())));
    record.exportTimeSeconds(out.exportTimeSeconds());
    record.addNumbers(id, methods.getOrDefault(series.domain(), 0L));
    sink.accept(record);
    return new Series(
        series.origin(),
        series.domain(),
        series.template(),
        id,
        series.template(),
        series.namedTemplates());
  }
}
