package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Namespace;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LiveTest {
  private static final String FIELDS =
      "sourceIPv4Address,destinationIPv4Address,protocolIdentifier,sourceTransportPort,vlanId,dot1qCustomerVlanId,tcpControlBits,packetDeltaCount,octetDeltaCount";
  private static final String UDP =
      "0800" + Frames.ip(Frames.CLIENT, Frames.SERVER, 17, Frames.udp(7, 53, 900));
  private static final List<String> FRAMES =
      List.of(
          Frames.segment(true, Frames.SYN),
          Frames.segment(true, Frames.ACK) + "00".repeat(6),
          Frames.MACS + UDP,
          Frames.MACS + "8100 0000" + UDP,
          Frames.MACS + "8100 0064" + UDP,
          Frames.MACS + "8100 0064" + UDP,
          Frames.MACS + "88a8 00c8 8100 0005" + UDP,
          Frames.ethernet(Frames.ip("2001:db8::1", "2001:db8::2", 17, Frames.udp(8, 53, 2))));
  private static final List<String> FLOWS =
      List.of(
          "192.0.2.1 198.51.100.2 17 7 0 0 0 1 928",
          "192.0.2.1 198.51.100.2 17 7 0 0 1 928",
          "192.0.2.1 198.51.100.2 17 7 100 0 0 2 1856",
          "192.0.2.1 198.51.100.2 17 7 200 5 0 1 928",
          "192.0.2.1 198.51.100.2 6 40000 0 18 2 80",
          "2001:db8::1 2001:db8::2 17 8 0 0 1 50");

  /** Writes frames, given in hex, into a tun or tap device. */
  private static final String WRITE_TO_DEVICE =
      """
      import fcntl, os, struct, sys, time
      device = os.open("/dev/net/tun", os.O_RDWR)
      fcntl.ioctl(device, 0x400454CA, struct.pack("16sH22x", sys.argv[1].encode(), 0x1002 if sys.argv[1] == "tap" else 0x1001))
      for frame in sys.argv[2:]:
          os.write(device, bytes.fromhex(frame))
      """;

  @TempDir Path folder;

  private Namespace network;

  @BeforeEach
  void makeNamespace() throws Exception {
    network = new Namespace();
  }

  @AfterEach
  void removeNamespace() throws Exception {
    if (network != null) {
      network.close();
    }
  }

  @ParameterizedTest
  @CsvSource({"ring, 1", "ring, 3", "pcap4j, 1", "pcap4j, 3"})
  void metersKnownTrafficOnAVethAndLosesNoneAtSigterm(String capture, int threads)
      throws Exception {
    Path out = folder.resolve("out.ipfix");
    try (Program probe =
        network.probe(
            "-i",
            "in",
            "--capture",
            capture,
            "--threads",
            threads,
            "--fields",
            FIELDS,
            "-o",
            out)) {
      assertThat(network.shell("ip -d link show in")).containsPattern("promiscuity [1-9]");
      network.replay(known());
      assertThat(probe.terminate()).isZero();
      assertThat(probe.err()).doesNotContain("warning");
    }
    assertThat(values(Cli.flows("collect", out))).isEqualTo(FLOWS);
    List<Map<String, Object>> all = Cli.succeed("collect", out, "--format", "json").json();
    assertThat(Json.sum(all, "exportedFlowRecordTotalCount")).isEqualTo(FLOWS.size());
    assertThat(all)
        .anyMatch(record -> record.containsKey("ignoredPacketTotalCount"))
        .anyMatch(record -> record.containsKey("notSentFlowTotalCount"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ring", "pcap4j"})
  void metersATapAndATunDeviceAtOnce(String capture) throws Exception {
    network.shell(
        "for mode in tap tun; do ip tuntap add $mode mode $mode; ip link set $mode up; done");
    try (Program probe =
        network.probe(
            "-i",
            "tap",
            "-i",
            "tun",
            "--capture",
            capture,
            "--filter",
            "not port 9",
            "--fields",
            FIELDS,
            "--format",
            "json")) {
      network.shell("python3 -c \"$@\"", WRITE_TO_DEVICE, "tap", FRAMES);
      network.shell(
          "python3 -c \"$@\"",
          WRITE_TO_DEVICE,
          "tun",
          Frames.ip("203.0.113.1", "203.0.113.2", 17, Frames.udp(1, 2, 3)),
          Frames.ip("203.0.113.1", "203.0.113.2", 17, Frames.udp(9, 2, 3)));
      assertThat(probe.terminate()).isZero();
      assertThat(values(Cli.flowLines(probe.out())))
          .startsWith(FLOWS.toArray(new String[0]))
          .hasSize(FLOWS.size() + 1)
          .endsWith("203.0.113.1 203.0.113.2 17 1 0 0 1 31");
    }
  }

  @ParameterizedTest
  @CsvSource({"ring, any", "pcap4j, any", "ring, lo -i in -i out", "pcap4j, lo -i in -i out"})
  void tellsInterfaceAndDirectionAndSeesLoopbackOnce(String capture, String interfaces)
      throws Exception {
    String fields = "protocolIdentifier,ingressInterface,flowDirection,packetDeltaCount";
    try (Program probe =
        network.probe(
            "-i",
            List.of(interfaces.split(" ")),
            "--capture",
            capture,
            "--filter",
            "udp dst port 53",
            "--fields",
            fields,
            "--format",
            "json")) {
      network.replay(Traces.of(folder.resolve("one.pcap"), List.of(Frames.datagram(1))));
      network.shell("echo >/dev/udp/127.0.0.1/53");
      assertThat(probe.terminate()).isZero();
      List<String> indexes = network.shell("cat /sys/class/net/{in,out}/ifindex").lines().toList();
      assertThat(values(Cli.flowLines(probe.out())))
          .containsExactlyInAnyOrder(
              "17 1 0 1", "17 " + indexes.get(0) + " 0 1", "17 " + indexes.get(1) + " 1 1");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ring", "pcap4j"})
  void filtersInTheKernelByATagThatItHasStripped(String capture) throws Exception {
    try (Program probe =
        network.probe(
            "-i",
            "in",
            "--capture",
            capture,
            "--filter",
            "vlan 100 and udp",
            "--fields",
            FIELDS,
            "--format",
            "json")) {
      network.replay(known());
      assertThat(probe.terminate()).isZero();
      assertThat(values(Cli.flowLines(probe.out()))).containsExactly(FLOWS.get(2));
      assertThat(probe.err()).contains("Read 2 frames");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ring", "pcap4j"})
  void expiresFlowsOnAnIdleLinkAndPicksUpALinkThatComesBack(String capture) throws Exception {
    try (Program probe =
        network.probe(
            "-i", "in", "--capture", capture, "--idle-timeout", "200ms", "--format", "json")) {
      network.shell("ip link set in down");
      probe.awaitText("in is down");
      network.shell("ip link set in up");
      sendUntilPrinted(probe, 1001);
      network.shell("ip link delete in");
      Thread.sleep(700);
      network.addPair();
      sendUntilPrinted(probe, 1002);
      assertThat(Json.lines(probe.out())).allMatch(flow -> flow.get("flowEndReason").equals(1L));
      assertThat(probe.terminate()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ring", "pcap4j"})
  void accountsForEveryPacketWhenOverloaded(String capture) throws Exception {
    Path stats = folder.resolve("stats");
    Path out = folder.resolve("out.ipfix");
    try (Program probe =
        network.probe(
            "-i",
            "in",
            "--capture",
            capture,
            "--buffer-size",
            "1MiB",
            "-o",
            out,
            "--stats",
            stats)) {
      Program.output("kill", "-STOP", probe.process.pid());
      network.replay(Traces.conversations(folder.resolve("flood.pcap"), 50_000));
      Program.output("kill", "-CONT", probe.process.pid());
      assertThat(probe.terminate()).isZero();
    }
    List<Map<String, Object>> records = Cli.succeed("collect", out, "--format", "json").json();
    long dropped = Json.number(stats, "interfaces.0.kernelDrops");
    assertThat(dropped)
        .isPositive()
        .isEqualTo(50_000 - Json.sum(records, "packetDeltaCount"))
        .isEqualTo(Json.sum(records, "ignoredPacketTotalCount"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ring", "pcap4j"})
  void keepsNanosecondsAndWarnsOfMergedSegments(String capture) throws Exception {
    String peer = "ip link set out netns $1; ip address add 192.0.2.1/24 dev in";
    try (Program far = network.start("unshare", "--net", "sleep", "60");
        Program probe =
            network.probe(
                "-i", "in", "--capture", capture, "--records", "owd", "--format", "json")) {
      network.shell(
          peer
              + "; nsenter -t $1 -n sh -c 'ip address add 192.0.2.2/24 dev out; ip link set out"
              + " up'",
          far.process.pid());
      network.shell(
          """
          nsenter -t $1 -n python3 -c 'import socket; socket.create_server(("", 80)).accept()[0].makefile("rb").read()' &
          until head -c 300000 /dev/zero >/dev/tcp/192.0.2.2/80; do sleep 0.1; done; wait\
          """,
          far.process.pid());
      assertThat(probe.terminate()).isZero();
      assertThat(probe.err()).containsOnlyOnce("'ethtool -K in gro off");
      assertThat(Json.lines(probe.out()))
          .anyMatch(report -> !report.get("observationTimeNanoseconds").toString().endsWith("000"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ring", "pcap4j"})
  void namesTheRemedyWhenItCannotCapture(String capture) throws Exception {
    List<String> export =
        Program.words(
            Program.flowfoldCommand(),
            "export",
            "--capture",
            capture,
            "-o",
            folder.resolve("out"),
            "-i");
    try (Program absent = network.start(export, "eth9");
        Program unprivileged = network.start("setpriv", "--bounding-set", "-all", export, "in")) {
      assertThat(List.of(absent.await(), unprivileged.await())).containsOnly(1);
      assertThat(absent.err())
          .hasLineCount(1)
          .contains("no interface named eth9; 'flowfold interfaces'");
      assertThat(unprivileged.err()).hasLineCount(1).contains("CAP_NET_RAW");
    }
    assertThat(folder.resolve("out")).doesNotExist();
    assertThat(network.shell("\"$@\" interfaces", Program.flowfoldCommand()))
        .containsPattern("\nin +up +Ethernet +\\d+ +1500\n")
        .contains("\nany ");
  }

  @Test
  void capturesWithNoCapabilityButNetRaw() throws Exception {
    try (Program probe =
        network.start(
            "setpriv",
            "--bounding-set",
            "-all,+net_raw",
            Program.flowfoldCommand(),
            "export",
            "-i",
            "in",
            "--fields",
            FIELDS,
            "--format",
            "json")) {
      probe.awaitText("Capturing on");
      network.replay(known());
      assertThat(probe.terminate()).isZero();
      assertThat(values(Cli.flowLines(probe.out()))).isEqualTo(FLOWS);
    }
  }

  @Test
  void isScrapedByPrometheus() throws Exception {
    Path configuration =
        Files.writeString(
            folder.resolve("prometheus.yml"),
            "scrape_configs: [{job_name: probe, scrape_interval: 200ms, static_configs: [{targets:"
                + " ['127.0.0.1:9473']}]}]");
    try (Program prometheus =
            network.start(
                Needs.command("prometheus"),
                "--config.file",
                configuration,
                "--storage.tsdb.path",
                folder.resolve("data"),
                "--web.listen-address",
                "127.0.0.1:9090");
        Program probe =
            network.probe("-i", "in", "--metrics", 9473, "-o", "tcp://127.0.0.1:4739")) {
      network.replay(known());
      prometheus.awaitText("ready to receive");
      Program.until(
          "Prometheus has the packets",
          () ->
              network
                  .shell(
                      "promtool query instant http://127.0.0.1:9090 flowfold_meter_packets_total ||"
                          + " true")
                  .contains("=> " + FRAMES.size() + " "));
      String metrics =
          network.shell(
              "curl -sf --noproxy '*' http://127.0.0.1:9473/metrics | tee \"$1\"; promtool check"
                  + " metrics <\"$1\" 2>&1",
              folder.resolve("metrics"));
      assertThat(metrics)
          .isEqualTo(Files.readString(folder.resolve("metrics")))
          .contains(
              "flowfold_meter_open_flows 6",
              "flowfold_interface_kernel_drops_total{interface=\"in\"} 0",
              "flowfold_destination_connected{destination=\"tcp://127.0.0.1:4739\"} 0");
      assertThat(network.shell("curl -sf --noproxy '*' http://127.0.0.1:9473/health"))
          .isEqualTo("ok\nin: up\ntcp://127.0.0.1:4739: away\n");
      assertThat(probe.terminate()).isZero();
    }
  }

  private void sendUntilPrinted(Program probe, int port) throws Exception {
    Path one = Traces.of(folder.resolve("one.pcap"), List.of(Frames.datagram(port)));
    Program.until(
        "the flow is printed",
        () -> {
          network.replay(one);
          Thread.sleep(700);
          return probe.out().contains(":" + port + ",");
        });
  }

  private Path known() throws IOException {
    return Traces.of(folder.resolve("known.pcap"), FRAMES);
  }

  private static List<String> values(List<String> lines) {
    return lines.stream()
        .map(
            line ->
                Json.object(line).values().stream()
                    .map(Object::toString)
                    .collect(Collectors.joining(" ")))
        .sorted()
        .toList();
  }
}
