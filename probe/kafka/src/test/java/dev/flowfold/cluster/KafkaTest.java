package dev.flowfold.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.cli.Cli;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import dev.flowfold.testing.Wire;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KafkaTest {
  private static final List<String> WHOLE = List.of("--from-start", "--until-end");

  @TempDir static Path shared;
  private static Broker broker;
  private static Path trace;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws Exception {
    broker = new Broker(shared.resolve("broker"));
    trace = Traces.conversations(shared.resolve("trace.pcap"), 120_000);
  }

  @AfterAll
  static void stop() throws Exception {
    broker.close();
  }

  @Test
  void aTopicGivesBackWhatWasExportedAndEachOfItsRecordsStandsAlone() throws Exception {
    Path direct = folder.resolve("direct");
    Path back = folder.resolve("back");
    Cli.succeed(
        "export",
        "-r",
        trace,
        "--records",
        "owd",
        "--select",
        "count:1/2",
        "-o",
        broker.topic("same"),
        "-o",
        direct);
    Cli.succeed("relay", broker.topic("same"), WHOLE, "--plain", "-o", back);
    Program.audit("kept", direct, back);
    assertThat(Cli.rows("samplingInterval", "collect", back)).containsOnly("2");

    List<ConsumerRecord<byte[], byte[]>> records = read("same");
    assertThat(records)
        .hasSizeGreaterThan(2)
        .allMatch(record -> new String(record.key(), UTF_8).endsWith("/1"));
    Path alone = Files.write(folder.resolve("alone"), records.get(1).value());
    Program.audit("check", alone);
    assertThat(Cli.succeed("inspect", alone).out()).contains(", folded");
    assertThat(Cli.rows("samplingInterval", "collect", alone)).containsExactly("2");
  }

  @Test
  void aGroupGoesOnWhereItHadWrittenOutTo() throws Exception {
    List<Object> relay =
        List.of("relay", broker.topic("resumed"), WHOLE, "--group", "resuming", "-o");
    Cli.succeed("export", "-r", Traces.sample(), "-o", broker.topic("resumed"));
    assertThat(Cli.run(relay, "/dev/full").status()).isOne();
    Cli.succeed(relay, folder.resolve("first"));
    assertThat(Cli.flows("collect", folder.resolve("first")))
        .isEqualTo(Cli.flows("export", "-r", Traces.sample()));
    Cli.succeed("export", "-r", trace, "-o", broker.topic("resumed"));
    Cli.succeed(relay, folder.resolve("second"));
    assertThat(Cli.flows("collect", folder.resolve("second")))
        .isEqualTo(Cli.flows("export", "-r", trace));
  }

  @Test
  void writesOneJsonObjectInEachKafkaRecord() throws Exception {
    Cli.succeed("export", "-r", Traces.sample(), "-o", folder.resolve("web"));
    Cli.succeed("collect", folder.resolve("web"), "--format", "json", "-o", broker.topic("json"));
    assertThat(read("json").stream().map(record -> new String(record.value(), UTF_8)).sorted())
        .containsExactlyElementsOf(Cli.flows("collect", folder.resolve("web")));
    assertThat(Cli.succeed("collect", broker.topic("json"), WHOLE).err())
        .contains("not sound IPFIX");
  }

  @Test
  void aBrokerRestartLosesAndRepeatsNothing() throws Exception {
    byte[] capture = Files.readAllBytes(trace);
    try (Program reader =
            Program.flowfold(
                "collect",
                broker.topic("restart"),
                "--from-start",
                "--group",
                "restarting",
                "--format",
                "json");
        Program probe =
            Program.flowfold(
                "export", "-r", "-", "--records", "owd", "-o", broker.topic("restart"))) {
      try (OutputStream in = probe.process.getOutputStream()) {
        in.write(capture, 0, capture.length / 2);
        in.flush();
        reader.awaitText("digestHashValue");
        broker.stop();
        in.write(capture, capture.length / 2, capture.length - capture.length / 2);
      }
      probe.awaitText("does not answer");
      broker.start();
      assertThat(probe.await()).as(probe.err()).isZero();
      Program.until("all is read", () -> reader.out().lines().distinct().count() == 120_000);
      assertThat(reader.terminate()).isZero();
    }
    assertThat(Cli.flows("collect", broker.topic("restart"), WHOLE))
        .isEqualTo(Cli.flows("export", "-r", trace, "--records", "owd"));
  }

  @Test
  void threeWorkersOfWhichOneIsKilledGiveTheAggregatesOfOneProcess() throws Exception {
    List<String> options =
        List.of(
            "--aggregate",
            "sourceAddress,protocolIdentifier",
            "--interval",
            "50ms",
            "--distribute",
            "proportional",
            "--distinct",
            "sourceTransportPort");
    Path flows = folder.resolve("flows");
    Cli.succeed("export", "-r", trace, "--idle-timeout", "40ms", "-o", flows);
    List<String> expected = Cli.flows("collect", flows, options);
    // Each part is another exporter's, so that they lie in several partitions.
    Consumer<Integer> feed =
        part ->
            Cli.succeed(
                "export",
                "-r",
                trace,
                "--idle-timeout",
                "40ms",
                "--domain",
                part,
                "--select-flows",
                "match:%ssourceTransportPort&1 and %ssourceTransportPort&2"
                    .formatted(part % 2 == 0 ? "not " : "", part < 2 ? "not " : ""),
                "-o",
                broker.topic("flows"));
    IntStream.range(0, 4).forEach(feed::accept);
    work(
        List.of(
            "relay",
            broker.topic("flows"),
            options,
            WHOLE,
            "--group",
            "merging",
            "-o",
            broker.topic("merged")),
        "merging");
    assertThat(Cli.flows("collect", broker.topic("merged"), WHOLE)).isEqualTo(expected);
  }

  @Test
  void threeWorkersOfWhichOneIsKilledGiveTheDelaysOfOneProcess() throws Exception {
    List<Path> captures =
        List.of(
            Needs.root().resolve("samples/near.pcap"), Needs.root().resolve("samples/far.pcap"));
    Cli.succeed(
        "export", "-r", captures.get(0), trace, "--records", "owd", "-o", broker.topic("near"));
    Cli.succeed(
        "export", "-r", captures.get(1), trace, "--records", "owd", "-o", broker.topic("far"));
    List<Object> owd =
        List.of("owd", broker.topic("near"), broker.topic("far"), WHOLE, "--offset", "1ms");
    Cli.succeed(owd, "-o", folder.resolve("local"));
    work(List.of(owd, "--group", "pairing", "-o", broker.topic("delays")), "pairing");
    assertThat(Cli.flows("collect", broker.topic("delays"), WHOLE))
        .hasSizeGreaterThan(122_000)
        .isEqualTo(Cli.flows("collect", folder.resolve("local")));
  }

  @Test
  void workersThatFollowTheirTopicsCloseEachStretchOnceItIsOver() throws Exception {
    List<Path> captures =
        List.of(
            Needs.root().resolve("samples/near.pcap"), Needs.root().resolve("samples/far.pcap"));
    List<String> options =
        List.of("--aggregate", "protocolIdentifier", "--interval", "2s", "--distribute", "uniform");
    Cli.succeed("export", "-r", captures.get(0), "-o", broker.topic("live-flows"));
    Cli.succeed("export", "-r", captures.get(0), "--records", "owd", "-o", broker.topic("live-a"));
    Cli.succeed("export", "-r", captures.get(1), "--records", "owd", "-o", broker.topic("live-b"));
    Cli.succeed("owd", captures, "--window", "200ms", "-o", folder.resolve("local"));
    List<String> aggregates = Cli.flows("export", "-r", captures.get(0), options);
    List<String> delays = Cli.flows("collect", folder.resolve("local"));
    try (Program merging =
            Program.flowfold(
                "relay",
                broker.topic("live-flows"),
                options,
                "--from-start",
                "--lateness",
                "1s",
                "--group",
                "live-merging",
                "-o",
                broker.topic("live-merged"));
        Program pairing =
            Program.flowfold(
                "owd",
                broker.topic("live-a"),
                broker.topic("live-b"),
                "--window",
                "200ms",
                "--from-start",
                "--lateness",
                "3s",
                "--group",
                "live-pairing",
                "-o",
                broker.topic("live-delays"))) {
      for (Map.Entry<String, List<String>> result :
          Map.of("live-merged", aggregates, "live-delays", delays).entrySet()) {
        Callable<List<String>> written =
            () ->
                Cli.flowLines(
                    Cli.run("collect", broker.topic(result.getKey()), WHOLE, "--format", "json")
                        .out());
        Program.until("all is written", () -> written.call().size() >= result.getValue().size());
        assertThat(written.call()).isEqualTo(result.getValue());
      }
      assertThat(merging.terminate()).isZero();
      assertThat(pairing.terminate()).isZero();
    }
  }

  @Test
  void eachFlowKeepsTheStartTimeThatItsDeviceHadLastGivenInDomainZeroOrItsOwn() throws Exception {
    List<Wire> messages = new ArrayList<>();
    for (int[] said : new int[][] {{0, 5, 0}, {6, 6, 1}, {6, 6, 2}}) {
      messages.add(
          Wire.message()
              .domain(said[0])
              .sequence(said[2] == 2 ? 2 : 0)
              .options(300, 1, "observationDomainId", "systemInitTimeMilliseconds")
              .set(300, "%08x %016x".formatted(said[0], 1_699_999_020_000L + 60_000 * said[2])));
      messages.add(
          Wire.message()
              .domain(said[1])
              .sequence(Math.max(0, 2 * said[2] - 1))
              .template(256, "flowStartSysUpTime", "flowEndSysUpTime", "octetDeltaCount:1")
              .set(256, "000003e8 00000bb8 0" + (said[2] + 1)));
    }
    Path in = folder.resolve("uptimes");
    Files.write(in, Wire.join(messages.stream().map(Wire::bytes).toArray(byte[][]::new)));
    List<String> options = List.of("--aggregate", "none", "--interval", "1m");
    String fields = "flowStartMilliseconds octetDeltaCount";
    List<String> expected = List.of("21:57 1", "21:58 2", "21:59 3");
    Cli.succeed("relay", in, "--plain", "-o", broker.topic("uptimes"));
    assertThat(Cli.rows(fields, "collect", broker.topic("uptimes"), WHOLE, options))
        .isEqualTo(expected);
    try (Program worker =
        Program.flowfold(
            "relay",
            broker.topic("uptimes"),
            WHOLE,
            options,
            "--group",
            "timing",
            "-o",
            broker.topic("timed"))) {
      assertThat(worker.await()).as(worker.err()).isZero();
    }
    assertThat(Cli.rows(fields, "collect", broker.topic("timed"), WHOLE))
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void keepsSecretsOutOfItsComplaints() throws Exception {
    Path settings =
        Files.writeString(
            folder.resolve("client.properties"),
            """
            security.protocol=SASL_PLAINTEXT
            sasl.mechanism=PLAIN
            sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required username="probe" hunter2;
            """);
    Cli result =
        Cli.run(
            "export",
            "-r",
            Traces.sample(),
            "-o",
            broker.topic("secret"),
            "--kafka-config",
            settings,
            "--debug");
    assertThat(result.status()).isOne();
    assertThat(result.err()).contains("cannot send to kafka://").doesNotContain("hunter2");
    assertThat(Cli.run("collect", broker.topic("absent"), WHOLE).complaint())
        .contains("there is no topic absent");
  }

  /** Runs three workers to the end, and kills one as soon as the group has stored something. */
  private static void work(List<Object> command, String group) throws Exception {
    try (Program doomed = Program.flowfold(command)) {
      Program.until("there is state", () -> !read(group + "-chunks-changelog").isEmpty());
      try (Program second = Program.flowfold(command);
          Program third = Program.flowfold(command)) {
        doomed.process.destroyForcibly();
        assertThat(doomed.await()).isEqualTo(128 + 9);
        assertThat(second.await()).as(second.err()).isZero();
        assertThat(third.await()).as(third.err()).isZero();
      }
    }
  }

  /** With Kafka's own consumer, and whether or not it was committed. */
  private static List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    String deserializer = "org.apache.kafka.common.serialization.ByteArrayDeserializer";
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers",
                broker.topic("").replaceAll("kafka://|/", ""),
                "key.deserializer",
                deserializer,
                "value.deserializer",
                deserializer,
                "auto.offset.reset",
                "earliest",
                "allow.auto.create.topics",
                false))) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(each -> new TopicPartition(topic, each.partition()))
              .toList();
      List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
      consumer.assign(partitions);
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      while (partitions.stream()
          .anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
        consumer.poll(Duration.ofMillis(100)).forEach(records::add);
      }
      return records;
    }
  }
}
