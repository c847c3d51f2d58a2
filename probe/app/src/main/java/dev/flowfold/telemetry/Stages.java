package dev.flowfold.telemetry;

import dev.flowfold.aggregate.Aggregator;
import dev.flowfold.capture.Watch;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delay.Correlator;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.meter.CacheOptions;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.render.Escapes;
import dev.flowfold.select.Stage;
import dev.flowfold.select.StageCounts;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** The stages of one run. The main thread adds them; any may read their counters. */
public final class Stages {
  final List<Watch> interfaces = new CopyOnWriteArrayList<>();
  final List<MeterCounts> meters = new CopyOnWriteArrayList<>();
  final List<Outlet> destinations = new CopyOnWriteArrayList<>();
  final List<CollectorCounts> collectors = new CopyOnWriteArrayList<>();
  final List<Selector> selectors = new CopyOnWriteArrayList<>();
  volatile CacheOptions cache = CacheOptions.USUAL;
  volatile @Nullable Aggregator aggregator;
  volatile @Nullable Correlator correlator;

  volatile @Nullable Results results;

  /** What a worker of a shared job has written to a topic. */
  record Results(String name, ExportCounts counts) {}

  public ExportCounts newResults(String topic) {
    Results made = new Results(topic, new ExportCounts());
    results = made;
    return made.counts;
  }

  /** A flow selector, and what to call it. */
  record Selector(String name, StageCounts counts) {}

  public void add(String name, Stage selector) {
    selectors.add(new Selector(name, selector.counts()));
  }

  public void add(Aggregator stage) {
    aggregator = stage;
  }

  public void add(CacheOptions options) {
    cache = options;
  }

  /** How full the flow caches are, from 0 to 1. */
  public double cacheLevel() {
    long open = 0;
    for (MeterCounts meter : meters) {
      open += meter.openFlows();
    }
    return (double) open / cache.maxFlows();
  }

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
    collectors.add(counts);
    return counts;
  }

  public void add(Outlet destination) {
    destinations.add(destination);
  }

  public void add(Correlator delays) {
    correlator = delays;
  }

  /** What was read, dropped and written, in sentences. */
  public List<String> summary() {
    return Summary.of(this);
  }

  /** Every counter, as one JSON object. */
  public String json() {
    StringJoiner sections = new StringJoiner(",\n", "{\n", "\n}\n");
    groups().forEach(group -> sections.add(group.json()));
    if (!collectors.isEmpty()) {
      StringJoiner exporters = new StringJoiner(", ", "  \"missingRecordsByExporter\": {", "}");
      new Collectors(collectors)
          .missingByExporter()
          .forEach((name, missing) -> exporters.add(Escapes.forJson(name) + ": " + missing));
      sections.add(exporters.toString());
    }
    return sections.toString();
  }

  /** The kinds of stage that this run has. */
  List<Group<?>> groups() {
    List<Group<?>> groups = new ArrayList<>();
    if (!interfaces.isEmpty()) {
      groups.add(
          new Group<>("interface", "interfaces", Catalogue.capture(), interfaces, Watch::name));
    }
    if (!meters.isEmpty()) {
      groups.add(Group.ofOne("meter", Catalogue.meter(), meterTotals()));
    }
    if (!collectors.isEmpty()) {
      groups.add(Group.ofOne("collector", Catalogue.collectors(), new Collectors(collectors)));
    }
    if (cache.isSelective()) {
      groups.add(Group.ofOne("cache", SelectionCatalogue.cache(cache.whenFull()), meterTotals()));
    }
    if (!selectors.isEmpty()) {
      groups.add(
          new Group<>(
              "selector", "selectors", SelectionCatalogue.selector(), selectors, Selector::name));
    }
    Aggregator merging = aggregator;
    if (merging != null) {
      groups.add(Group.ofOne("aggregator", SelectionCatalogue.aggregator(), merging));
    }
    Results written = results;
    if (written != null) {
      groups.add(Group.ofOne("results", Catalogue.results(), written.counts));
    }
    Correlator delays = correlator;
    if (delays != null) {
      groups.addAll(DelayCatalogue.groups(delays));
    }
    groups.add(
        new Group<>(
            "destination", "destinations", Catalogue.destination(), destinations, Outlet::name));
    return groups;
  }
}
