package dev.flowfold.telemetry;

import dev.flowfold.collector.CollectorCounts;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/** The counts of a run's collectors, taken together. */
record Collectors(List<CollectorCounts> each) {
  long sum(ToLongFunction<CollectorCounts> reading) {
    long sum = 0;
    for (CollectorCounts counts : each) {
      sum += reading.applyAsLong(counts);
    }
    return sum;
  }

  Map<String, Long> missingByExporter() {
    Map<String, Long> missing = new TreeMap<>();
    each.forEach(counts -> missing.putAll(counts.missingByExporter()));
    return missing;
  }
}
