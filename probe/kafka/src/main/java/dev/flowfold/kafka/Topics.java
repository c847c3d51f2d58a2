package dev.flowfold.kafka;

import static java.util.Objects.requireNonNull;

import dev.flowfold.topic.Kafka;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Asks a cluster about its topics, and creates those that are missing. */
public final class Topics {
  private Topics() {}

  /** A topic's partitions; none if there is no such topic. */
  public static List<TopicPartition> partitions(Admin admin, String name) {
    try {
      return await(requireNonNull(admin.describeTopics(List.of(name)).topicNameValues().get(name)))
          .partitions()
          .stream()
          .map(partition -> new TopicPartition(name, partition.partition()))
          .toList();
    } catch (UnknownTopicOrPartitionException e) {
      return List.of();
    }
  }

  /** A topic's partitions, once it has been created if it was missing. */
  public static List<TopicPartition> create(Admin admin, NewTopic wanted) {
    List<TopicPartition> partitions = partitions(admin, wanted.name());
    try {
      if (partitions.isEmpty()) {
        await(admin.createTopics(List.of(wanted)).all());
      }
    } catch (TopicExistsException e) {
      // Another process got there first.
    } catch (AuthorizationException | PolicyViolationException e) {
      throw new KafkaException(
          "there is no topic "
              + wanted.name()
              + ", and the broker does not let us create it; have it created");
    }
    for (int tries = 0; partitions.isEmpty() && tries < 100; tries++) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
      partitions = partitions(admin, wanted.name());
    }
    return partitions;
  }

  /** With the broker's own number of partitions and replicas. */
  public static NewTopic usual(String name) {
    return new NewTopic(name, Optional.empty(), Optional.empty());
  }

  /**
   * The partitions of a topic that is to be read. One that is followed is created; one that is read
   * to its end must be there.
   */
  public static List<TopicPartition> source(Admin admin, String name, Kafka.Reading reading) {
    List<TopicPartition> partitions =
        reading.untilEnd() ? partitions(admin, name) : create(admin, usual(name));
    if (partitions.isEmpty()) {
      throw new KafkaException("there is no topic " + name + "; check its name");
    }
    return partitions;
  }

  public static Map<TopicPartition, Long> offsets(
      Admin admin, Collection<TopicPartition> partitions, OffsetSpec which) {
    Map<TopicPartition, OffsetSpec> asked =
        partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> which));
    Map<TopicPartition, Long> offsets = new HashMap<>();
    await(admin.listOffsets(asked, new ListOffsetsOptions(IsolationLevel.READ_UNCOMMITTED)).all())
        .forEach((partition, found) -> offsets.put(partition, found.offset()));
    return offsets;
  }

  public static <T> T await(Future<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException | InterruptedException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    }
  }
}
