package dev.flowfold.collector;

import dev.flowfold.fold.Unfolder;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.StructuredData;
import dev.flowfold.ipfix.Template;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** Gathers a session's plain records into batches, in order, and says which series they are of. */
final class Batcher {
  private final Origin origin;
  private final BatchSink sink;
  private final CollectorCounts counts;
  private final Map<Integer, Template> named = new HashMap<>();
  private final Batch batch;

  Batcher(Origin origin, BatchSink sink, CollectorCounts counts) {
    this.origin = origin;
    this.sink = sink;
    this.counts = counts;
    this.batch = new Batch(Series.of(origin, 0, Template.of()));
  }

  /** Adds the record that the unfolder has just made from one of that template. */
  @SuppressWarnings("ReferenceEquality") // A shortcut: equal instances take the longer way.
  void add(Domain domain, ReceivedTemplate wire, Unfolder unfolded, long exportTimeSeconds) {
    Template template = unfolded.template();
    Series series = wire.series;
    if (series == null || series.template() != template) {
      series = seriesOf(domain, wire, template);
    }
    if (template.hasLists() || template.isOptions()) {
      series = withNamedTemplates(series, domain, unfolded.record(), unfolded.length());
    }
    enter(domain, wire, series, exportTimeSeconds);
    batch.add(unfolded.record(), 0, unfolded.length());
  }

  /** Adds records that need no unfolding, and name no templates. */
  void addPlain(
      Domain domain,
      ReceivedTemplate wire,
      byte[] data,
      int from,
      int count,
      long exportTimeSeconds) {
    enter(
        domain,
        wire,
        wire.series != null ? wire.series : seriesOf(domain, wire, wire.template()),
        exportTimeSeconds);
    batch.addAll(data, from, count * wire.template().minimumLength(), count);
  }

  @SuppressWarnings("ReferenceEquality") // A shortcut: equal instances take the longer way.
  private void enter(Domain domain, ReceivedTemplate wire, Series series, long exportTimeSeconds) {
    if (series != wire.series) {
      domain.keep(wire, series);
    }
    if (series != batch.series()
        || exportTimeSeconds != batch.exportTimeSeconds()
        || batch.isFull()) {
      flush();
      batch.reset(series);
      batch.exportTimeSeconds(exportTimeSeconds);
    }
  }

  void flush() {
    if (!batch.isEmpty()) {
      counts.records += batch.count();
      counts.optionsRecords += batch.template().isOptions() ? batch.count() : 0;
      sink.accept(batch);
      batch.clear();
    }
  }

  private Series seriesOf(Domain domain, ReceivedTemplate wire, Template template) {
    return wire.layout.hasReferences()
        ? Series.of(origin, domain.id, template)
        : new Series(origin, domain.id, template, wire.id, wire.template(), Map.of());
  }

  private static boolean areCurrent(Map<Integer, Template> templates, Domain domain) {
    for (Map.Entry<Integer, Template> each : templates.entrySet()) {
      if (!each.getValue().equals(domain.fieldsOf(each.getKey()))) {
        return false;
      }
    }
    return true;
  }

  /**
   * The series itself, unless it lacks a template that the record names, or has a withdrawn one.
   */
  private Series withNamedTemplates(Series series, Domain domain, byte[] record, int length) {
    Template template = series.template();
    named.clear();
    if (template.hasLists()) {
      StructuredData.findTemplates(template, record, 0, length, domain::fieldsOf, named);
      if (named.values().stream().anyMatch(inside -> inside.has(Iana.COMMON_PROPERTIES_ID))) {
        counts.report(
            Anomaly.ID_IN_LIST,
            1,
            origin,
            () ->
                "a commonPropertiesId inside a list is not expanded, and means nothing past this"
                    + " point");
      }
    }
    int index = template.isOptions() ? template.indexOf(Iana.TEMPLATE_ID) : -1;
    if (index >= 0) {
      int id = (int) template.unsigned(record, 0, index);
      Template described = domain.fieldsOf(id);
      if (described != null && !described.has(Iana.COMMON_PROPERTIES_ID)) {
        named.put(id, described);
      }
    }
    if (series.namedTemplates().entrySet().containsAll(named.entrySet())
        && areCurrent(series.namedTemplates(), domain)) {
      return series;
    }
    series
        .namedTemplates()
        .forEach(
            (id, earlier) -> {
              if (template.hasLists() && earlier.equals(domain.fieldsOf(id))) {
                named.putIfAbsent(id, earlier);
              }
            });
    return new Series(
        origin,
        domain.id,
        template,
        series.templateId(),
        series.received(),
        Collections.unmodifiableMap(new TreeMap<>(named)));
  }
}
