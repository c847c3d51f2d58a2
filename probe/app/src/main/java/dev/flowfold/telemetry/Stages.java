package dev.flowfold.telemetry;

import dev.flowfold.capture.Watch;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.render.Escapes;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The stages of one run. The main thread adds them; any may read their counters. */
public final class Stages {
  final List<Watch> interfaces = new CopyOnWriteArrayList<>();
  final List<MeterCounts> meters = new CopyOnWriteArrayList<>();
  final List<Outlet> destinations = new CopyOnWriteArrayList<>();
  volatile @Nullable CollectorCounts collector;

  /** The counts for one more meter. */
  public MeterCounts newMeter() {
    MeterCounts counts = new MeterCounts();
    meters.add(counts);
    return counts;
  }

  public void add(Watch captured) {
    interfaces.add(captured);
  }

  MeterCounts meterTotals() {
    return MeterCounts.total(meters);
  }

  long kernelDrops() {
    return interfaces.stream().mapToLong(Watch::drops).sum();
  }

  public CollectorCounts newCollector() {
    CollectorCounts counts = new CollectorCounts();
    collector = counts;
    return counts;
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
    if (!interfaces.isEmpty()) {
      sections.add(list("interfaces", Catalogue.capture(), interfaces, Watch::name));
    }
    if (!meters.isEmpty()) {
      sections.add("  \"meter\": {" + members(Catalogue.meter(), meterTotals()) + "}");
    }
    CollectorCounts collector = this.collector;
    if (collector != null) {
      sections.add("  \"collector\": {" + members(Catalogue.collector(), collector) + "}");
      StringJoiner exporters = new StringJoiner(", ", "  \"missingRecordsByExporter\": {", "}");
      collector
          .missingByExporter()
          .forEach((name, missing) -> exporters.add(Escapes.forJson(name) + ": " + missing));
      sections.add(exporters.toString());
    }
    return sections
        .add(list("destinations", Catalogue.destination(), destinations, Outlet::name))
        .toString();
  }

  private static <T> String list(
      String title, List<Catalogue.Counter<T>> counters, List<T> stages, Function<T, String> name) {
    StringJoiner each =
        new StringJoiner(",", "  \"" + title + "\": [", stages.isEmpty() ? "]" : "\n  ]");
    for (T stage : stages) {
      each.add(
          "\n    {\"name\": "
              + Escapes.forJson(name.apply(stage))
              + ", "
              + members(counters, stage)
              + "}");
    }
    return each.toString();
  }

  private static <T> String members(List<Catalogue.Counter<T>> counters, T stage) {
    StringJoiner members = new StringJoiner(", ");
    for (Catalogue.Counter<T> counter : counters) {
      members.add("\"" + counter.name() + "\": " + counter.reading().applyAsLong(stage));
    }
    return members.toString();
  }
}
