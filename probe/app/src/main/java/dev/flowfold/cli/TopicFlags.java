package dev.flowfold.cli;

import dev.flowfold.topic.Kafka;
import dev.flowfold.transport.Endpoint;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a {@code kafka://} source is read. */
final class TopicFlags {
  @Option(
      order = 70,
      names = "--group",
      paramLabel = "NAME",
      description = "Kafka: share the work, and the place in the topic, with others of this name.")
  @Nullable String group;

  @Option(
      order = 71,
      names = "--from-start",
      description = "Kafka: begin at the oldest record, unless the group has a place.")
  boolean fromStart;

  @Option(
      order = 72,
      names = "--until-end",
      description = "Kafka: stop at what was the topic's end at the start.")
  boolean untilEnd;

  /** The topics among some sources. */
  List<Endpoint.Topic> among(List<Endpoint> sources) {
    List<Endpoint.Topic> topics =
        sources.stream()
            .filter(Endpoint.Topic.class::isInstance)
            .map(Endpoint.Topic.class::cast)
            .toList();
    if (topics.isEmpty() && (group != null || fromStart || untilEnd)) {
      throw new UsageException(
          "--group, --from-start and --until-end are for a kafka:// source; leave them out");
    }
    if (untilEnd && !fromStart && group == null) {
      throw new UsageException(
          "--until-end alone would read nothing; add --from-start, or the --group to go on from");
    }
    if (group != null && !group.matches("[\\w.-]{1,200}")) {
      throw new UsageException(
          "--group '"
              + group
              + "' cannot be part of a topic's name; use letters, digits, dots and dashes");
    }
    return topics;
  }

  Kafka.Reading reading() {
    return new Kafka.Reading(group, fromStart, untilEnd);
  }
}
