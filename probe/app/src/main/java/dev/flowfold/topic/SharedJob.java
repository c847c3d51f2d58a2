package dev.flowfold.topic;

import dev.flowfold.aggregate.AggregateOptions;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delay.Correlator;
import dev.flowfold.delay.DelayOptions;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.transport.Endpoint;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Work between topics that several processes share.
 *
 * @param sources one, or for delay one for each point
 * @param before what records go through once they are read, given where they go next
 * @param after likewise for the results
 * @param folding how to fold the results; null for plain
 */
public record SharedJob(
    List<Endpoint.Topic> sources,
    Endpoint.Topic destination,
    @Nullable Path settings,
    Kafka.Reading reading,
    Task task,
    UnaryOperator<BatchSink> before,
    UnaryOperator<BatchSink> after,
    @Nullable FoldOptions folding,
    CollectorCounts read,
    ExportCounts written) {
  /** What is to be done. */
  public sealed interface Task {}

  public record Aggregation(AggregateOptions options) implements Task {}

  public record Pairing(List<Correlator.Source> points, DelayOptions options) implements Task {}
}
