package dev.flowfold.kafka;

import dev.flowfold.notation.TextFile;
import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Makes clients of one cluster with the user's settings, and words their failures without its
 * secrets.
 */
public final class Clients {
  private static final int PATIENCE_MILLIS = 10_000;
  private static final Pattern SECRET =
      Pattern.compile("(?i).*(password|secret|jaas|token|credential|keystore\\.key|private).*");

  private final Properties given = new Properties();
  private final Endpoint.Topic topic;

  public Clients(Endpoint.Topic topic, @Nullable Path settings) throws IOException {
    this.topic = topic;
    if (settings != null) {
      try {
        given.load(
            new StringReader(
                TextFile.lines(settings, 1, "file of client settings")
                    .map(String::stripTrailing)
                    .collect(Collectors.joining("\n"))));
      } catch (IllegalArgumentException e) {
        throw new IOException(
            settings + " has a malformed \\u escape; write a backslash as two", e);
      }
    }
  }

  /** The user's settings over the usual ones, and under those that our promises rest on. */
  public Properties settings(Map<String, Object> usual, Map<String, Object> fixed) {
    Properties all = new Properties();
    all.put("enable.metrics.push", false);
    all.putAll(usual);
    all.putAll(given);
    all.putAll(fixed);
    all.put("bootstrap.servers", topic.servers());
    return all;
  }

  public Admin admin() {
    return Admin.create(
        settings(
            Map.of(
                "default.api.timeout.ms", PATIENCE_MILLIS, "request.timeout.ms", PATIENCE_MILLIS),
            Map.of()));
  }

  /** It never gives up on a record, since one sent again by a later producer might arrive twice. */
  KafkaProducer<byte[], byte[]> producer() {
    return new KafkaProducer<>(
        settings(
            Map.of(
                "batch.size",
                256 << 10,
                "max.block.ms",
                Integer.MAX_VALUE,
                "delivery.timeout.ms",
                Integer.MAX_VALUE,
                "buffer.memory",
                64 << 20),
            Map.of("enable.idempotence", true, "acks", "all")),
        new ByteArraySerializer(),
        new ByteArraySerializer());
  }

  /** A consumer in no group, which moves on to the oldest record if its place is gone. */
  public KafkaConsumer<byte[], byte[]> consumer() {
    return consumer(null, "earliest");
  }

  KafkaConsumer<byte[], byte[]> consumer(@Nullable String group, String offsetReset) {
    Properties all =
        settings(
            Map.of(
                "session.timeout.ms",
                PATIENCE_MILLIS,
                "max.poll.records",
                64,
                "default.api.timeout.ms",
                PATIENCE_MILLIS),
            Map.of(
                "enable.auto.commit",
                false,
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                offsetReset));
    all.compute("group.id", (key, old) -> group);
    return new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** It has no cause, since a stack trace would show what this leaves out. */
  public IOException failure(String verb, Throwable thrown) {
    Throwable cause = thrown;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    String reason =
        cause instanceof TimeoutException
            ? "no broker answers; check the address and --kafka-config"
            : cause instanceof NoSuchFileException
                ? "there is no file " + cause.getMessage()
                : cause.getMessage() == null
                    ? cause.getClass().getSimpleName()
                    : cause.getMessage();
    for (String name : given.stringPropertyNames()) {
      if (SECRET.matcher(name).matches()) {
        // A complaint about a login module may quote any piece of its line.
        for (String piece : given.getProperty(name, "").split("[\\s\"'=;]+", -1)) {
          reason =
              piece.isEmpty()
                  ? reason
                  : reason.replaceAll("(?<!\\w)" + Pattern.quote(piece) + "(?!\\w)", "***");
        }
      }
    }
    return new IOException("cannot " + verb + " " + topic + ": " + reason.replaceAll("\\s+", " "));
  }
}
