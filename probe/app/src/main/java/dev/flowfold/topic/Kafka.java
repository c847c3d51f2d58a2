package dev.flowfold.topic;

import dev.flowfold.transport.Courier;
import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What the kafka module offers. Its files of client settings may be null. */
public interface Kafka {
  /** Where a topic is read from, and how far. */
  record Reading(@Nullable String group, boolean fromStart, boolean untilEnd) {}

  /** Takes one Kafka record. */
  interface Handler {
    void accept(String key, byte[] value, int repeated);
  }

  /** A topic that is being read. One thread calls it. */
  interface Subscription extends AutoCloseable {
    /** Hands on what comes within a moment; returns false at the end. */
    boolean poll(Handler handler) throws IOException;

    @Override
    void close();
  }

  /** Throws at once if the settings cannot be read. */
  Courier.Depot depot(Endpoint.Topic topic, @Nullable Path settings) throws IOException;

  /**
   * A group's place is committed only when {@code writtenOut} says that all that was handed on has
   * been.
   */
  Subscription subscribe(
      Endpoint.Topic topic, @Nullable Path settings, Reading reading, BooleanSupplier writtenOut)
      throws IOException;

  /** Takes a share of a job until it is done or stopped. */
  void work(SharedJob job, BooleanSupplier stopped) throws IOException;

  /**
   * Loads the module, from the class path or from the folder {@code kafka} beside our own jar. Call
   * it before starting any thread that will use it.
   */
  static Kafka load() throws IOException {
    Optional<Kafka> found = ServiceLoader.load(Kafka.class).findFirst();
    if (found.isEmpty()) {
      try {
        Path own = Path.of(Kafka.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        URL[] module = {own.resolveSibling("kafka/flowfold-kafka.jar").toUri().toURL()};
        // Kafka's clients find their own classes through the thread's loader.
        Thread.currentThread()
            .setContextClassLoader(new URLClassLoader(module, Kafka.class.getClassLoader()));
      } catch (URISyntaxException e) {
        throw new IOException(e);
      }
      found = ServiceLoader.load(Kafka.class).findFirst();
    }
    return found.orElseThrow(
        () ->
            new IOException(
                "kafka:// needs the kafka module, which is not installed; install the package"
                    + " flowfold-kafka"));
  }
}
