package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Traces;
import dev.flowfold.testing.Wire;
import dev.flowfold.testing.WireView;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TcpTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "[::1]"})
  void carriesTwoExportersWhoseIdsAreAlikeToOneRelay(String host) throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 20_000);
    Path out = folder.resolve("out.ipfix");
    try (Program relay = Program.flowfold("relay", "tcp://" + host + ":0", "-o", out);
        Program other = Program.flowfold("export", "-r", trace, "-o", relay.address())) {
      Cli.succeed("export", "-r", Traces.sample(), "-o", relay.address());
      assertThat(other.await()).isZero();
      assertThat(relay.terminate()).isZero();
    }
    List<String> expected = new ArrayList<>(Cli.flows("export", "-r", trace));
    expected.addAll(Cli.flows("export", "-r", Traces.sample()));
    assertThat(Cli.flows("collect", out)).isEqualTo(expected.stream().sorted().toList());
    assertThat(Cli.succeed("collect", out).out())
        .contains("originalExporterIPv" + (host.contains(":") ? 6 : 4));
  }

  @Test
  void failsAtOnceWhenAReplaysCollectorIsNotThere() throws Exception {
    String address = "tcp://127.0.0.1:" + Program.freePort();
    Cli result =
        Cli.run("export", "-r", Traces.sample(), "-o", folder.resolve("out"), "-o", address);
    assertThat(result.status()).isOne();
    assertThat(result.err())
        .hasLineCount(1)
        .contains("cannot connect to " + address + ": the connection was refused");
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @Test
  void resendsDefinitionsAfterEachOfTwentyKillsAndLosesOnlyWhatWasInFlight() throws Exception {
    int packets = 400_000;
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), packets);
    int port = Program.freePort();
    Set<String> received = new HashSet<>();
    ServerSocket server = listen(port);
    try (Program export =
        Program.flowfold(
            "export",
            "-r",
            trace,
            "--records",
            "owd",
            "--retry",
            "20ms",
            "--max-rate",
            "20Mbit",
            "-o",
            "tcp://127.0.0.1:" + port)) {
      for (int life = 0; life <= 20; life++) {
        byte[] stream;
        try (ServerSocket dying = life == 0 ? server : listen(port);
            Socket connection = dying.accept()) {
          stream =
              connection
                  .getInputStream()
                  .readNBytes(life < 20 ? 200_000 + 1000 * life : Integer.MAX_VALUE);
          connection.setSoLinger(life < 20, 0);
        }
        List<byte[]> messages = WireView.messagesOf(stream);
        Program.audit(
            "check",
            Files.write(folder.resolve("life.ipfix"), Wire.join(messages.toArray(new byte[0][]))));
        for (String record : Receiver.file().take(messages).records.hex()) {
          assertThat(received.add(record)).as("no record comes twice").isTrue();
        }
      }
      assertThat(export.await()).isZero();
    }
    Collected sent =
        Receiver.file()
            .take(
                WireView.messagesOf(
                    Cli.succeed("export", "-r", trace, "--records", "owd", "-o", "-").bytes()))
            .records;
    assertThat(new HashSet<>(sent.hex()).containsAll(received)).isTrue();
    // At this rate the buffers hold little: the message being read, and perhaps two more.
    assertThat(packets - received.size()).isLessThan(20 * 3 * 65_535 / 17);
  }

  @Test
  void endsOnlyTheConnectionThatBreaksTheRulesAndWaitsForSlowOnes() throws Exception {
    Wire defining =
        Wire.message()
            .options(257, 1, "commonPropertiesId:1", "ipTTL")
            .template(256, "commonPropertiesId:1")
            .set(257, "01 2a");
    try (Program collector = Program.flowfold("collect", "tcp://127.0.0.1:0", "--format", "json");
        Socket slow = new Socket(LOOPBACK, collector.port())) {
      byte[] use = Wire.message().sequence(1).set(256, "01").bytes();
      slow.getOutputStream().write(Wire.join(defining.bytes(), Arrays.copyOf(use, 3)));
      byte[] unknownWithdrawal =
          Wire.message().options(258, 1, "commonPropertiesId:1").set(258, "01").bytes();
      for (byte[] offence :
          List.of(
              Wire.join(defining.bytes(), defining.bytes(), use),
              unknownWithdrawal,
              "GET / HTTP/1.1\r\n\r\n".getBytes(UTF_8))) {
        try (Socket offender = new Socket(LOOPBACK, collector.port())) {
          offender.getOutputStream().write(offence);
          assertThat(isEnded(offender)).isTrue();
        }
      }
      for (int at = 3; at < use.length; at++) {
        slow.getOutputStream().write(use[at]);
        Thread.sleep(10);
      }
      collector.awaitText("42");
      assertThat(collector.terminate()).isZero();
      assertThat(collector.out()).isEqualTo("{\"ipTTL\":42}\n");
      assertThat(collector.err())
          .contains("commonPropertiesId 1 is defined twice", "malformed messages skipped: 3");
    }
  }

  @Test
  void forgetsAConnectionsDefinitionsWhenItCloses() throws Exception {
    try (Program collector = Program.flowfold("collect", "tcp://127.0.0.1:0")) {
      for (Wire message :
          List.of(
              Wire.message().options(257, 1, "commonPropertiesId:1", "ipTTL").set(257, "01 2a"),
              Wire.message().template(256, "commonPropertiesId:1").set(256, "01"))) {
        try (Socket connection = new Socket(LOOPBACK, collector.port())) {
          connection.getOutputStream().write(message.bytes());
        }
      }
      collector.awaitText("commonPropertiesId 1 is not defined");
      assertThat(collector.out()).isEmpty();
    }
  }

  @Test
  void letsNoHostTakeEveryConnection() throws Exception {
    try (Program collector =
            Program.flowfold("collect", "tcp://127.0.0.1:0", "--max-peers", 2, "--format", "csv");
        Socket first = new Socket(LOOPBACK, collector.port());
        Socket second = new Socket(LOOPBACK, collector.port());
        Socket third = new Socket(LOOPBACK, collector.port())) {
      assertThat(isEnded(third)).isTrue();
      try (Socket otherHost =
          new Socket(LOOPBACK, collector.port(), InetAddress.getByName("127.0.0.2"), 0)) {
        assertThat(isEnded(second)).isTrue();
        otherHost
            .getOutputStream()
            .write(Wire.message().template(256, "ipTTL").set(256, "2a").bytes());
        first.getOutputStream().write(Wire.message().template(256, "ipTTL").set(256, "2b").bytes());
        collector.awaitText("42\n").awaitText("43\n");
      }
    }
  }

  @Test
  void letsAStalledCollectorHoldUpNoOtherDestinationAndLosesNothing() throws Exception {
    Path trace = Traces.conversations(folder.resolve("trace.pcap"), 500_000);
    Path out = folder.resolve("out.ipfix");
    byte[] expected = Cli.succeed("export", "-r", trace, "--records", "owd", "-o", "-").bytes();
    try (ServerSocket stalled = listen(0);
        Program export =
            Program.flowfold(
                "export",
                "-r",
                trace,
                "--records",
                "owd",
                "-o",
                "tcp://127.0.0.1:" + stalled.getLocalPort(),
                "-o",
                out)) {
      Program.until(
          "the file is whole", () -> Files.exists(out) && Files.size(out) == expected.length);
      try (Socket connection = stalled.accept()) {
        assertThat(
                WireView.strict(WireView.messagesOf(connection.getInputStream().readAllBytes()))
                    .records
                    .size())
            .isEqualTo(500_000);
      }
      assertThat(export.await()).isZero();
    }
  }

  @Test
  void leavesWholeMessagesBehindWhenItIsKilled() throws Exception {
    Path out = folder.resolve("out.ipfix");
    List<String> expected = Cli.flows("export", "-r", Traces.sample());
    try (Program relay =
        Program.flowfold("relay", "tcp://127.0.0.1:0", "--flush", "100ms", "-o", out)) {
      Cli.succeed("export", "-r", Traces.sample(), "-o", relay.address());
      Program.until(
          "the records are on disk",
          () ->
              Cli.flowLines(Cli.run("collect", out, "--format", "json").out()).size()
                  == expected.size());
    }
    assertThat(Cli.flows("collect", out)).isEqualTo(expected);
  }

  @Test
  void failsIfTheCollectorResetsTheConnectionWithTheLastRecordsUnread() throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Program probe =
            Program.flowfold(
                "export",
                "-r",
                Traces.sample(),
                "-o",
                "tcp://127.0.0.1:" + server.getLocalPort())) {
      try (Socket connection = server.accept()) {
        connection.getInputStream().readAllBytes();
        connection.setSoLinger(true, 0);
      }
      assertThat(probe.await()).isOne();
      assertThat(probe.err()).contains("may not have arrived");
    }
  }

  static ServerSocket listen(int port) throws IOException {
    ServerSocket server = new ServerSocket();
    server.setReuseAddress(true);
    server.setReceiveBufferSize(64 * 1024);
    server.setSoTimeout(60_000);
    server.bind(new InetSocketAddress(LOOPBACK, port));
    return server;
  }

  private static boolean isEnded(Socket socket) throws IOException {
    socket.setSoTimeout(30_000);
    try {
      return socket.getInputStream().read() < 0;
    } catch (SocketException e) {
      return true;
    }
  }
}
