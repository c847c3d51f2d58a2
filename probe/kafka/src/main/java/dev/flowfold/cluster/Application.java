package dev.flowfold.cluster;

import static java.util.Objects.requireNonNull;

import dev.flowfold.kafka.Clients;
import dev.flowfold.kafka.Topics;
import dev.flowfold.topic.SharedJob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;

/** One worker of a shared job, which runs until it is stopped or the group is done. */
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
            .flatMap(source -> Topics.source(admin, source.name(), job.reading()).stream())
            .toList();
    Topics.create(admin, Topics.usual(job.destination().name()));
    TopicPartition notices =
        Topics.create(admin, new NewTopic(group + "-done", Optional.of(1), Optional.empty()))
            .get(0);
    String shuffle = group + "-shuffle-repartition";
    int existing = Topics.partitions(admin, shuffle).size();
    int partitions = existing > 0 ? existing : Math.max(LEAST_PARTITIONS, sources.size());
    if (!job.reading().fromStart()) {
      beginAtEnd(admin, sources);
    }
    Progress progress = new Progress(admin, reader, group, sources, shuffle);
    Blueprint blueprint = new Blueprint(job, clients, group);
    KafkaStreams streams =
        new KafkaStreams(
            blueprint.topology(partitions, progress, notices.topic()), blueprint.settings(state));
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
    Topics.offsets(admin, sources, OffsetSpec.latest())
        .forEach((partition, end) -> places.put(partition, new OffsetAndMetadata(end)));
    try {
      if (Topics.await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
          .isEmpty()) {
        Topics.await(admin.alterConsumerGroupOffsets(group, places).all());
      }
    } catch (UnknownMemberIdException e) {
      // Another worker has done so, and is at work.
    }
  }
}
