package dev.flowfold.cluster;

import dev.flowfold.ipfix.Octets;
import dev.flowfold.kafka.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * How far the whole group has come, read from its committed offsets: the workers tell one another
 * nothing. A time is reached once all that the sources held then has been shuffled, and all that
 * the shuffle held after that has been stored. So a dead worker's partitions hold everyone back
 * until another has them. One thread calls {@link #look}; any may ask.
 */
final class Progress {
  private static final Duration GLANCE = Duration.ofMillis(100);

  private final Map<Integer, Long> done = new HashMap<>();
  private final Admin admin;
  private final KafkaConsumer<byte[], byte[]> reader;
  private final String group;
  private final List<TopicPartition> sources;
  private final String shuffle;
  private final long goal;
  private Map<TopicPartition, Long> awaited;
  private Map<TopicPartition, OffsetAndMetadata> lastPlaces = Map.of();
  private boolean shuffled;
  private long askedMillis = System.currentTimeMillis();
  private long doneOffset;
  private volatile long reachedMillis;

  Progress(
      Admin admin,
      KafkaConsumer<byte[], byte[]> reader,
      String group,
      List<TopicPartition> sources,
      String shuffle) {
    this.admin = admin;
    this.reader = reader;
    this.group = group;
    this.sources = sources;
    this.shuffle = shuffle;
    this.awaited = Topics.offsets(admin, sources, OffsetSpec.latest());
    this.goal = awaited.values().stream().mapToLong(Long::longValue).sum();
  }

  /** The latest time, by this machine's clock, that has been reached; or 0. */
  long reachedMillis() {
    return reachedMillis;
  }

  /** How much the sources held at the start, as the sum of their offsets. */
  long goal() {
    return goal;
  }

  void look() {
    if (!isConsumed()) {
      return;
    }
    if (shuffled) {
      reachedMillis = askedMillis;
      // The question may fail, and must then leave all as it was.
      long nowMillis = System.currentTimeMillis();
      awaited = Topics.offsets(admin, currentSources(), OffsetSpec.latest());
      askedMillis = nowMillis;
      shuffled = false;
    } else {
      List<TopicPartition> partitions = Topics.partitions(admin, shuffle);
      awaited = Topics.offsets(admin, partitions, OffsetSpec.latest());
      shuffled = true;
    }
  }

  /**
   * Whether every partition has said, in that topic, that it has nothing left of what the sources
   * held at the start.
   */
  boolean isDone(TopicPartition notices, int partitions) {
    reader.assign(List.of(notices));
    reader.seek(notices, doneOffset);
    for (ConsumerRecord<byte[], byte[]> notice : reader.poll(GLANCE)) {
      done.merge(Router.partitionOf(notice.key()), Octets.i64(notice.value(), 0), Math::max);
      doneOffset = notice.offset() + 1;
    }
    return done.values().stream().filter(reached -> reached >= goal).count() >= partitions;
  }

  /** A topic may be given more partitions while it is read. */
  private List<TopicPartition> currentSources() {
    return sources.stream()
        .map(TopicPartition::topic)
        .distinct()
        .flatMap(topic -> Topics.partitions(admin, topic).stream())
        .toList();
  }

  private boolean isConsumed() {
    Map<TopicPartition, OffsetAndMetadata> places =
        Topics.await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata());
    boolean standing = places.equals(lastPlaces);
    lastPlaces = places;
    awaited.entrySet().removeIf(end -> placeOf(end.getKey()) >= end.getValue());
    if (standing && !awaited.isEmpty()) {
      dropThoseWithNothingToRead();
    }
    return awaited.isEmpty();
  }

  /**
   * Between a place and the end there may be only markers and aborted records, which nobody commits
   * past.
   */
  private void dropThoseWithNothingToRead() {
    reader.assign(awaited.keySet());
    awaited.keySet().forEach(partition -> reader.seek(partition, placeOf(partition)));
    Set<TopicPartition> unread = new HashSet<>();
    for (ConsumerRecord<byte[], byte[]> record : reader.poll(GLANCE)) {
      TopicPartition partition = new TopicPartition(record.topic(), record.partition());
      if (record.offset() < awaited.getOrDefault(partition, 0L)) {
        unread.add(partition);
      }
    }
    awaited
        .entrySet()
        .removeIf(
            end ->
                !unread.contains(end.getKey()) && reader.position(end.getKey()) >= end.getValue());
  }

  private long placeOf(TopicPartition partition) {
    OffsetAndMetadata place = lastPlaces.get(partition);
    return place == null ? 0 : place.offset();
  }
}
