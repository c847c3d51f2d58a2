package dev.flowfold.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.transport.Courier;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/** An idempotent producer to one topic. */
public final class Producing implements Courier {
  /** The header that says how many options records at the start of a value were sent before. */
  static final String REPEATED = "flowfold.repeated";

  private final Clients clients;
  private final String topic;
  private final KafkaProducer<byte[], byte[]> producer;

  /**
   * The producer blocks while it has no word of the topic, which the caller must be free to notice.
   */
  private final ExecutorService sender =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(task, "produce");
            thread.setDaemon(true);
            return thread;
          });

  private volatile boolean aborted;

  public Producing(Clients clients, String topic) throws IOException {
    this.clients = clients;
    this.topic = topic;
    try (Admin admin = clients.admin()) {
      Topics.create(admin, Topics.usual(topic));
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
  public Future<?> send(String key, List<byte[]> values, int repeated) {
    CompletableFuture<Boolean> all = new CompletableFuture<>();
    try {
      sender.execute(() -> produce(key, values, repeated, all));
    } catch (RejectedExecutionException e) {
      fail(all, e);
    }
    return all;
  }

  @Override
  public void abort() {
    aborted = true;
    sender.shutdown();
    producer.close(Duration.ZERO);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of it.
  private void produce(
      String key, List<byte[]> values, int repeated, CompletableFuture<Boolean> all) {
    AtomicLong left = new AtomicLong(values.size());
    byte[] keyOctets = key.getBytes(UTF_8);
    try {
      for (byte[] value : values) {
        producer.send(
            new ProducerRecord<>(topic, null, keyOctets, value, headers(repeated)),
            (place, failure) -> {
              if (failure != null) {
                fail(all, failure);
              } else if (left.decrementAndGet() == 0) {
                all.complete(true);
              }
            });
      }
    } catch (RuntimeException e) {
      fail(all, e);
    }
  }

  private void fail(CompletableFuture<Boolean> all, Exception cause) {
    all.completeExceptionally(clients.failure("send to", aborted ? new TimeoutException() : cause));
  }
}
