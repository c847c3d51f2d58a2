package dev.flowfold.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import java.io.IOException;
import java.nio.file.Path;

/** A real broker, whose data outlasts a restart. */
final class Broker implements AutoCloseable {
  private final int port = Program.freePort();
  private final Path folder;
  private Program process;

  Broker(Path folder) throws Exception {
    this.folder = folder;
    start();
  }

  void start() throws Exception {
    process =
        Program.start(Needs.root().resolve("scripts/kafka-local").toString(), port, folder)
            .awaitText("Kafka is at");
  }

  String topic(String name) {
    return "kafka://127.0.0.1:" + port + "/" + name;
  }

  void stop() throws Exception {
    assertThat(process.terminate()).isZero();
    process.close();
  }

  @Override
  public void close() throws IOException {
    process.close();
  }
}
