package dev.flowfold.cluster;

import dev.flowfold.kafka.Clients;
import dev.flowfold.topic.SharedJob;
import dev.flowfold.transport.Endpoint;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.Stores;

/** A shared job as Kafka Streams is given it: a topology and settings. */
record Blueprint(SharedJob job, Clients clients, String group) {
  Topology topology(int partitions, Progress progress, String notices) {
    Work work =
        job.task() instanceof SharedJob.Aggregation aggregation
            ? new Aggregating(aggregation.options())
            : new Pairing((SharedJob.Pairing) job.task());
    StreamsBuilder builder = new StreamsBuilder();
    builder.addStateStore(
        Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(Closer.STORE), Serdes.Bytes(), Serdes.ByteArray()));
    builder.<byte[], byte[]>stream(job.sources().stream().map(Endpoint.Topic::name).toList())
        .process(() -> new Router(job, work, partitions))
        .repartition(
            Repartitioned.<byte[], byte[]>as("shuffle")
                .withNumberOfPartitions(partitions)
                .withStreamPartitioner(
                    (topic, key, value, count) -> Optional.of(Set.of(Router.partitionOf(key)))))
        .process(() -> new Closer(job, work, progress), Closer.STORE)
        // Results stand alone, so they are spread over the partitions although they share a key.
        .to(
            (key, value, record) ->
                record.headers().lastHeader(Closer.DONE) == null
                    ? job.destination().name()
                    : notices,
            Produced.streamPartitioner(
                (topic, key, value, count) ->
                    Optional.of(Set.of(Math.floorMod(Arrays.hashCode(value), count)))));
    return builder.build();
  }

  /**
   * A dead worker's share waits for its session to expire, and readers of what it wrote for its
   * transaction to.
   */
  Properties settings(Path state) {
    return clients.settings(
        Map.of(
            "state.dir",
            state.toString(),
            "session.timeout.ms",
            6000,
            "heartbeat.interval.ms",
            1000,
            "transaction.timeout.ms",
            15_000,
            "commit.interval.ms",
            500,
            "max.poll.records",
            16,
            "buffered.records.per.partition",
            16,
            "task.timeout.ms",
            Integer.MAX_VALUE,
            "acceptable.recovery.lag",
            Long.MAX_VALUE,
            "compression.type",
            "lz4"),
        Map.of(
            "application.id",
            group,
            "processing.guarantee",
            "exactly_once_v2",
            "num.stream.threads",
            1,
            "auto.offset.reset",
            "earliest",
            "default.key.serde",
            Serdes.ByteArraySerde.class,
            "default.value.serde",
            Serdes.ByteArraySerde.class));
  }
}
