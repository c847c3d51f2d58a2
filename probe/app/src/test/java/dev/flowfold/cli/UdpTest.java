package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Json;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import dev.flowfold.testing.Wire;
import dev.flowfold.testing.WireView;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UdpTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "[::1]"})
  void carriesAFoldedExportToOurCollector(String host) throws Exception {
    try (Program collector =
        Program.flowfold("collect", "udp://" + host + ":0", "--format", "json")) {
      Cli.succeed("export", "-r", Traces.sample(), "-o", collector.address());
      List<String> expected = Cli.flows("export", "-r", Traces.sample());
      Program.until("all is printed", () -> Cli.flowLines(collector.out()).equals(expected));
      assertThat(collector.terminate()).isZero();
      assertThat(collector.err()).doesNotContain("warning").contains("definitions");
    }
  }

  @Test
  void losesAtMostTwoInAHundredWhenThePathLosesOne() throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 100_000);
    Path out = folder.resolve("out.ipfix");
    AtomicInteger longest = new AtomicInteger();
    try (Program relay = Program.flowfold("relay", "udp://127.0.0.1:0", "--plain", "-o", out);
        DatagramSocket path = new DatagramSocket(0, LOOPBACK)) {
      int port = relay.port();
      path.setReceiveBufferSize(4 << 20);
      CompletableFuture<Void> export =
          CompletableFuture.runAsync(
              () ->
                  Cli.succeed(
                      "export",
                      "-r",
                      trace,
                      "--records",
                      "owd",
                      "--max-rate",
                      "5Mbit",
                      "-o",
                      "udp://127.0.0.1:" + path.getLocalPort() + "?mtu=1400"));
      forwardBadly(path, port, export, longest);
      export.get();
      assertThat(relay.terminate()).isZero();
    }
    List<String> received = Cli.flows("collect", out);
    assertThat(
            new HashSet<>(Cli.flows("export", "-r", trace, "--records", "owd"))
                .containsAll(received))
        .as("none is wrong")
        .isTrue();
    assertThat(new HashSet<>(received).size()).isEqualTo(received.size()).isBetween(98_000, 99_900);
    assertThat(longest.get()).isBetween(1350, 1400 - 28);
  }

  @Test
  void goesOnThroughPortUnreachable() throws Exception {
    Path stats = folder.resolve("stats");
    Cli result =
        Cli.succeed(
            "export",
            "-r",
            Traces.sample(),
            "--records",
            "owd",
            "-o",
            "udp://127.0.0.1:" + Program.freePort(),
            "--stats",
            stats);
    assertThat(result.err()).doesNotContain("warning");
    assertThat(Json.number(stats, "destinations.0.records"))
        .isEqualTo(Json.number(stats, "meter.packets"));
  }

  @Test
  void skipsBadDatagramsAndSendersThatAreNotAllowed() throws Exception {
    Path stats = folder.resolve("stats");
    try (Program collector =
            Program.flowfold(
                "collect",
                "udp://127.0.0.1:0",
                "--allow",
                "127.0.0.0/31",
                "--format",
                "csv",
                "--stats",
                stats);
        DatagramSocket friend = new DatagramSocket(0, LOOPBACK);
        DatagramSocket stranger = new DatagramSocket(0, InetAddress.getByName("127.0.0.2"))) {
      byte[] good = Wire.message().template(256, "ipTTL").set(256, "2a").bytes();
      send(stranger, good, collector.port());
      for (byte[] datagram :
          List.of(
              new byte[3],
              "a line of text, long enough".getBytes(UTF_8),
              Arrays.copyOf(good, good.length - 1),
              good)) {
        send(friend, datagram, collector.port());
      }
      collector.awaitText("42");
      assertThat(collector.terminate()).isZero();
      assertThat(collector.out()).isEqualTo("ipTTL\n42\n");
    }
    assertThat(Json.number(stats, "collector.malformedMessages")).isEqualTo(3);
    assertThat(Json.number(stats, "collector.refusedSenders")).isOne();
  }

  @Test
  void refreshesOnItsOwnClockAndRaisesTheAlarmWhenThatStops() throws Exception {
    try (Program collector =
            Program.flowfold("collect", "udp://127.0.0.1:0", "--id-lifetime", "1s");
        DatagramSocket onward = new DatagramSocket(0, LOOPBACK);
        Program relay =
            Program.flowfold(
                "relay",
                "tcp://127.0.0.1:0",
                "--refresh",
                "300ms",
                "-o",
                "udp://127.0.0.1:" + onward.getLocalPort(),
                "-o",
                collector.address())) {
      Cli.succeed("export", "-r", Traces.sample(), "-o", relay.address());
      collector.awaitText("were not refreshed and have expired");
      assertThat(relay.terminate()).isZero();
      List<byte[]> datagrams = new ArrayList<>();
      onward.setSoTimeout(100);
      for (byte[] datagram = receive(onward); datagram != null; datagram = receive(onward)) {
        datagrams.add(datagram);
      }
      WireView view = WireView.of(datagrams);
      int lastRecord = view.records.get(view.records.size() - 1).message();
      assertThat(view.definitions).anyMatch(definition -> definition.message() > lastRecord);
      assertThat(view.templateMessages).anyMatch(message -> message > lastRecord);
      assertThat(view.withdrawals).isEmpty();
    }
  }

  @Test
  void sendsEachRunFromANewPort() throws Exception {
    Set<Integer> ports = new HashSet<>();
    try (DatagramSocket collector = new DatagramSocket(0, LOOPBACK)) {
      for (int run = 0; run < 3; run++) {
        Cli.succeed(
            "export",
            "-r",
            Traces.sample(),
            "--flow-key",
            "ipVersion",
            "-o",
            "udp://127.0.0.1:" + collector.getLocalPort());
        DatagramPacket packet = new DatagramPacket(new byte[2000], 2000);
        collector.receive(packet);
        ports.add(packet.getPort());
      }
    }
    assertThat(ports).hasSizeGreaterThan(1);
  }

  /** Drops the first datagram and one in a hundred, and swaps and doubles others. */
  private static void forwardBadly(
      DatagramSocket path, int port, CompletableFuture<Void> export, AtomicInteger longest)
      throws IOException {
    Random random = new Random(1);
    path.setSoTimeout(200);
    byte[] delayed = null;
    for (int count = 0; ; ) {
      boolean over = export.isDone();
      byte[] datagram = receive(path);
      if (datagram == null && over) {
        return;
      }
      if (datagram == null || count++ == 0 || random.nextInt(100) == 0) {
        continue;
      }
      longest.accumulateAndGet(datagram.length, Math::max);
      if (delayed == null && random.nextInt(20) == 0) {
        delayed = datagram;
        continue;
      }
      for (byte[] each :
          Arrays.asList(datagram, delayed, random.nextInt(20) == 0 ? datagram : null)) {
        if (each != null) {
          send(path, each, port);
        }
      }
      delayed = null;
    }
  }

  private static byte[] receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
    try {
      socket.receive(packet);
      return Arrays.copyOf(packet.getData(), packet.getLength());
    } catch (SocketTimeoutException e) {
      return null;
    }
  }

  static void send(DatagramSocket socket, byte[] datagram, int port) throws IOException {
    socket.send(new DatagramPacket(datagram, datagram.length, LOOPBACK, port));
  }
}
