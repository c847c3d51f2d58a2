package dev.flowfold.cluster;

import dev.flowfold.kafka.Clients;
import dev.flowfold.kafka.Consuming;
import dev.flowfold.kafka.Producing;
import dev.flowfold.topic.Kafka;
import dev.flowfold.topic.SharedJob;
import dev.flowfold.transport.Courier;
import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The module, as the command finds it. */
public final class KafkaModule implements Kafka {
  public KafkaModule() {}

  @Override
  public Courier.Depot depot(Endpoint.Topic topic, @Nullable Path settings) throws IOException {
    Clients clients = new Clients(topic, settings);
    return () -> new Producing(clients, topic.name());
  }

  @Override
  public Subscription subscribe(
      Endpoint.Topic topic, @Nullable Path settings, Reading reading, BooleanSupplier writtenOut)
      throws IOException {
    return new Consuming(new Clients(topic, settings), topic.name(), reading, writtenOut);
  }

  @Override
  public void work(SharedJob job, BooleanSupplier stopped) throws IOException {
    new Application(job).run(stopped);
  }
}
