package dev.flowfold.cluster;

import static java.util.Objects.requireNonNull;

import dev.flowfold.kafka.Clients;
import dev.flowfold.topic.SharedJob;
import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownMemberIdException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * One worker of a shared job: its topology, its settings, and the watch on how far the group has
 * come.
 */
final class Application {
  /**
   * The fewest partitions of the shuffle, which are the most workers that can share its second
   * half.
   */
  private static final int LEAST_PARTITIONS = 6;

  private static final Duration TURN = Duration.ofMillis(100);

  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final SharedJob job;
  private final Clients clients;
  private final String group;

  Application(SharedJob job) throws IOException {
    this.job = job;
    this.clients = new Clients(job.destination(), job.settings());
    this.group = requireNonNull(job.reading().group());
  }

  void run(BooleanSupplier stopped) throws IOException {
    Path state = Files.createTempDirectory("flowfold-state");
    try (Admin admin = clients.admin()) {
      KafkaConsumer<byte[], byte[]> reader = clients.consumer();
      try {
        run(admin, reader, state, stopped);
      } finally {
        reader.close(CloseOptions.timeout(Duration.ZERO));
      }
    } catch (KafkaException e) {
      throw clients.failure("run the job that writes to", e);
    } finally {
      try (Stream<Path> files = Files.walk(state)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }

  private void run(
      Admin admin, KafkaConsumer<byte[], byte[]> reader, Path state, BooleanSupplier stopped) {
    List<TopicPartition> sources =
        job.sources().stream()
            .flatMap(source -> Clients.source(admin, source.name(), job.reading()).stream())
            .toList();
    Clients.create(admin, Clients.usual(job.destination().name()));
    TopicPartition notices =
        Clients.create(admin, new NewTopic(group + "-done", Optional.of(1), Optional.empty()))
            .get(0);
    String shuffle = group + "-shuffle-repartition";
    int existing = Clients.partitions(admin, shuffle).size();
    int partitions = existing > 0 ? existing : Math.max(LEAST_PARTITIONS, sources.size());
    if (!job.reading().fromStart()) {
      beginAtEnd(admin, sources);
    }
    Progress progress = new Progress(admin, reader, group, sources, shuffle);
    KafkaStreams streams =
        new KafkaStreams(topology(partitions, progress, notices.topic()), settings(state));
    streams.setUncaughtExceptionHandler(
        thrown -> {
          failure.set(thrown);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    try {
      streams.start();
      while (!stopped.getAsBoolean()
          && failure.get() == null
          && !isDone(progress, notices, partitions)) {
        LockSupport.parkNanos(TURN.toNanos());
      }
    } finally {
      streams.close(Duration.ofSeconds(30));
    }
    if (failure.get() != null) {
      throw new KafkaException(failure.get());
    }
  }

  private boolean isDone(Progress progress, TopicPartition notices, int partitions) {
    try {
      if (job.reading().untilEnd() && progress.reachedMillis() > 0) {
        return progress.isDone(notices, partitions);
      }
      progress.look();
    } catch (RetriableException e) {
      // The broker is away, and the streams wait for it too.
    }
    return false;
  }

  /** Gives a new group a place, so that what comes while it starts is not passed over. */
  private void beginAtEnd(Admin admin, List<TopicPartition> sources) {
    Map<TopicPartition, OffsetAndMetadata> places = new HashMap<>();
    Clients.offsets(admin, sources, OffsetSpec.latest())
        .forEach((partition, end) -> places.put(partition, new OffsetAndMetadata(end)));
    try {
      if (Clients.await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
          .isEmpty()) {
        Clients.await(admin.alterConsumerGroupOffsets(group, places).all());
      }
    } catch (UnknownMemberIdException e) {
      // Another worker has done so, and is at work.
    }
  }

  private Topology topology(int partitions, Progress progress, String notices) {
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
  private Properties settings(Path state) {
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
