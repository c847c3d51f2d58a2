package dev.flowfold.telemetry;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.render.Escapes;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The stages of one run, whose counters are read when it is over. */
public final class Stages {
  @Nullable MeterCounts meter;
  @Nullable CollectorCounts collector;
  final List<Outlet> destinations = new ArrayList<>();

  public MeterCounts meter() {
    meter = meter == null ? new MeterCounts() : meter;
    return meter;
  }

  public CollectorCounts collector() {
    collector = collector == null ? new CollectorCounts() : collector;
    return collector;
  }

  public void add(Outlet destination) {
    destinations.add(destination);
  }

  /** What was read, dropped and written, in sentences. */
  public List<String> summary() {
    return Summary.of(this);
  }

  /** Every counter, as one JSON object. */
  public String json() {
    StringJoiner sections = new StringJoiner(",\n", "{\n", "\n}\n");
    if (meter != null) {
      sections.add("  \"meter\": {" + members(Catalogue.meter(), meter) + "}");
    }
    if (collector != null) {
      sections.add("  \"collector\": {" + members(Catalogue.collector(), collector) + "}");
      StringJoiner exporters = new StringJoiner(", ", "  \"missingRecordsByExporter\": {", "}");
      collector
          .missingByExporter()
          .forEach((name, missing) -> exporters.add(Escapes.forJson(name) + ": " + missing));
      sections.add(exporters.toString());
    }
    StringJoiner each =
        new StringJoiner(",", "  \"destinations\": [", destinations.isEmpty() ? "]" : "\n  ]");
    for (Outlet outlet : destinations) {
      each.add(
          "\n    {\"name\": "
              + Escapes.forJson(outlet.name())
              + ", "
              + members(Catalogue.destination(), outlet)
              + "}");
    }
    return sections.add(each.toString()).toString();
  }

  private static <T> String members(List<Catalogue.Counter<T>> counters, T stage) {
    StringJoiner members = new StringJoiner(", ");
    for (Catalogue.Counter<T> counter : counters) {
      members.add("\"" + counter.name() + "\": " + counter.reading().applyAsLong(stage));
    }
    return members.toString();
  }
}
