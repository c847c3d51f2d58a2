package dev.flowfold.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.transport.Courier;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/** An idempotent producer to one topic. */
public final class Producing implements Courier {
  /** The header that says how many options records at the start of a value were sent before. */
  static final String REPEATED = "flowfold.repeated";

  private final Clients clients;
  private final String topic;
  private final KafkaProducer<byte[], byte[]> producer;

  public Producing(Clients clients, String topic) throws IOException {
    this.clients = clients;
    this.topic = topic;
    try (Admin admin = clients.admin()) {
      Clients.create(admin, Clients.usual(topic));
      this.producer = clients.producer();
    } catch (KafkaException e) {
      throw clients.failure("send to", e);
    }
  }

  public static List<Header> headers(int repeated) {
    return repeated == 0
        ? List.of()
        : List.of(new RecordHeader(REPEATED, Integer.toString(repeated).getBytes(UTF_8)));
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of it.
  public Future<?> send(String key, List<byte[]> values, int repeated) {
    CompletableFuture<Boolean> all = new CompletableFuture<>();
    AtomicLong left = new AtomicLong(values.size());
    byte[] keyOctets = key.getBytes(UTF_8);
    try {
      for (byte[] value : values) {
        producer.send(
            new ProducerRecord<>(topic, null, keyOctets, value, headers(repeated)),
            (place, failure) -> {
              if (failure != null) {
                all.completeExceptionally(clients.failure("send to", failure));
              } else if (left.decrementAndGet() == 0) {
                all.complete(true);
              }
            });
      }
    } catch (KafkaException | IllegalStateException e) {
      all.completeExceptionally(clients.failure("send to", e));
    }
    return all;
  }

  @Override
  public void abort() {
    producer.close(Duration.ZERO);
  }
}
