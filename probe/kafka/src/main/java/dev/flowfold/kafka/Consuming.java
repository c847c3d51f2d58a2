package dev.flowfold.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.topic.Kafka;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Header;
import org.slf4j.LoggerFactory;

/** Reads one topic, alone or as one of a group, which commits only what has been written out. */
public final class Consuming implements Kafka.Subscription, ConsumerRebalanceListener {
  private static final Duration TURN = Duration.ofMillis(100);
  private static final Duration COMMIT_EVERY = Duration.ofSeconds(2);

  private final Map<TopicPartition, OffsetAndMetadata> uncommitted = new HashMap<>();
  private final Clients clients;
  private final String topic;
  private final Kafka.Reading reading;
  private final BooleanSupplier writtenOut;
  private final KafkaConsumer<byte[], byte[]> consumer;

  /** Where each partition ended when the reading began. */
  private final Map<TopicPartition, Long> ends;

  private boolean assigned;
  private long committedNanos = System.nanoTime();

  public Consuming(Clients clients, String topic, Kafka.Reading reading, BooleanSupplier writtenOut)
      throws IOException {
    this.clients = clients;
    this.topic = topic;
    this.reading = reading;
    this.writtenOut = writtenOut;
    try (Admin admin = clients.admin()) {
      ends = Topics.offsets(admin, Topics.source(admin, topic, reading), OffsetSpec.latest());
      consumer = clients.consumer(reading.group(), "none");
      if (reading.group() != null) {
        consumer.subscribe(List.of(topic), this);
      } else {
        consumer.assign(ends.keySet());
        onPartitionsAssigned(ends.keySet());
      }
    } catch (KafkaException e) {
      throw clients.failure("read", e);
    }
  }

  @Override
  public boolean poll(Kafka.Handler handler) throws IOException {
    try {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(TURN)) {
        TopicPartition partition = new TopicPartition(record.topic(), record.partition());
        if (!reading.untilEnd() || record.offset() < ends.getOrDefault(partition, 0L)) {
          if (record.value() != null) {
            handler.accept(
                record.key() == null ? "" : new String(record.key(), UTF_8),
                record.value(),
                repeated(record));
          }
          uncommitted.put(partition, new OffsetAndMetadata(record.offset() + 1));
        }
      }
      if (System.nanoTime() - committedNanos >= COMMIT_EVERY.toNanos()) {
        commit();
        takeNewPartitions();
      }
      return !(reading.untilEnd() && assigned && hasEnded());
    } catch (OffsetOutOfRangeException e) {
      e.offsetOutOfRangePartitions()
          .forEach(
              (partition, offset) ->
                  LoggerFactory.getLogger(Consuming.class)
                      .warn(
                          "{} no longer has offset {}, so records were lost unread; going on from"
                              + " its oldest",
                          partition,
                          offset));
      consumer.seekToBeginning(e.partitions());
      return true;
    } catch (KafkaException e) {
      throw clients.failure("read", e);
    }
  }

  /**
   * A partition that has no place begins at its oldest record, unless it is moved to where it ended
   * at the start.
   */
  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    assigned = true;
    Map<TopicPartition, OffsetAndMetadata> places =
        reading.group() == null ? Map.of() : consumer.committed(Set.copyOf(partitions));
    for (TopicPartition partition : partitions) {
      Long end = reading.fromStart() ? null : ends.get(partition);
      if (places.get(partition) == null && end == null) {
        consumer.seekToBeginning(List.of(partition));
      } else if (places.get(partition) == null && end != null) {
        consumer.seek(partition, end);
        uncommitted.put(partition, new OffsetAndMetadata(end));
      }
    }
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    commit();
    onPartitionsLost(partitions);
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    assigned = false;
    uncommitted.keySet().removeAll(partitions);
  }

  @Override
  public void close() {
    commit();
    uncommitted.clear();
    consumer.close(CloseOptions.timeout(reading.group() == null ? Duration.ZERO : COMMIT_EVERY));
  }

  /** A group is given them by the broker. */
  private void takeNewPartitions() {
    if (reading.group() != null || reading.untilEnd()) {
      return;
    }
    Set<TopicPartition> all = new HashSet<>(consumer.assignment());
    List<TopicPartition> added = new ArrayList<>();
    try {
      for (PartitionInfo info : consumer.partitionsFor(topic, TURN)) {
        TopicPartition partition = new TopicPartition(topic, info.partition());
        if (all.add(partition)) {
          added.add(partition);
        }
      }
    } catch (TimeoutException e) {
      return;
    }
    if (!added.isEmpty()) {
      consumer.assign(all);
      onPartitionsAssigned(added);
    }
  }

  private boolean hasEnded() {
    try {
      return consumer.assignment().stream()
          .allMatch(
              partition -> consumer.position(partition, TURN) >= ends.getOrDefault(partition, 0L));
    } catch (TimeoutException e) {
      return false;
    }
  }

  private void commit() {
    if (reading.group() != null && !uncommitted.isEmpty() && writtenOut.getAsBoolean()) {
      try {
        consumer.commitSync(uncommitted);
        uncommitted.clear();
      } catch (KafkaException e) {
        LoggerFactory.getLogger(Consuming.class)
            .warn(
                "{}; some records may be read again",
                clients.failure("commit the place in", e).getMessage());
      }
    }
    committedNanos = System.nanoTime();
  }

  private static int repeated(ConsumerRecord<byte[], byte[]> record) {
    Header header = record.headers().lastHeader(Producing.REPEATED);
    String text = header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
    return text.matches("\\d{1,6}") ? Integer.parseInt(text) : 0;
  }
}
