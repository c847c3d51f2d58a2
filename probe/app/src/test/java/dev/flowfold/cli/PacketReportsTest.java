package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PacketReportsTest {
  @TempDir Path folder;

  @Test
  void carriesEveryInterpretationOfRfc5476() throws Exception {
    Path out = folder.resolve("out.ipfix");
    Cli.succeed(
        "export",
        "-r",
        Traces.conversations(folder.resolve("in.pcap"), 1000),
        "--records",
        "packets",
        "--section",
        "header:40",
        "--select",
        "match:protocolIdentifier=udp",
        "--select",
        "count:2/10",
        "-o",
        out);
    List<String> lines = Cli.succeed("collect", out, "--format", "json").out().lines().toList();
    assertThat(lines)
        .startsWith(
            "{\"selectionSequenceId\":1,\"observationPointId\":1,\"selectorId\":1,\"selectorId#2\":2}",
            "{\"selectorId\":1,\"selectorAlgorithm\":5,\"protocolIdentifier\":17,\"selectorName\":\"match:protocolIdentifier=udp\"}",
            "{\"selectorId\":2,\"selectorAlgorithm\":1,\"samplingPacketInterval\":2,\"samplingPacketSpace\":8}",
            "{\"observationDomainId\":1,\"samplingInterval\":5}",
            "{\"informationElementId\":325,\"absoluteError\":1000.0}")
        .endsWith(
            "{\"selectionSequenceId\":1,\"selectorIdTotalPktsObserved\":1000,\"selectorIdTotalPktsSelected\":1000,\"selectorIdTotalPktsSelected#2\":200}");
    assertThat(lines)
        .filteredOn(
            line ->
                line.matches(
                    "\\{\"selectionSequenceId\":1,\"sourceIPv4.*\"ipHeaderPacketSection\":\"45\\w{62}\"}"))
        .hasSize(200);
    Program.audit("check", out);
  }

  @ParameterizedTest
  @ValueSource(strings = {"collect", "inspect"})
  void showsSectionsDecoded(String command) throws Exception {
    Path out = folder.resolve("out.ipfix");
    Cli.succeed(
        "export",
        "-r",
        Traces.of(folder.resolve("in.pcap"), List.of(Frames.segment(true, Frames.SYN))),
        "--records",
        "packets",
        "--section",
        "frame",
        "-o",
        out);
    assertThat(Cli.succeed(command, out).out())
        .contains(
            "Ethernet 02:00:00:00:00:02 > 02:00:00:00:00:01 | IPv4 192.0.2.1 > 198.51.100.2 ttl 64"
                + " id 0 | TCP 40000 > 80 [S] seq 1 ack 2 win 65535");
  }

  @Test
  void decodesATcpHeaderWhoseOptionsWereCutOff() {
    assertThat(
            Cli.succeed(
                    "export",
                    "-r",
                    Traces.sample(),
                    "--records",
                    "packets",
                    "--section",
                    "header:64",
                    "--select",
                    "match:protocolIdentifier=tcp")
                .out()
                .lines()
                .skip(1))
        .filteredOn(line -> line.contains("IPv6"))
        .isNotEmpty()
        .allMatch(line -> line.contains("| TCP "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "hsah:1/2; did you mean hash?",
        "count:100; write count:1/100",
        "count:3/2; from 1 to 2",
        "probability:2; at most 1",
        "hash:1/2,sead=1; seed=",
        "time:2s/1s; no longer",
        "match:flowEndReason=1; belongs to a flow"
      })
  void explainsAMiswrittenSelector(String selector, String complaint) {
    Cli result = Cli.run("export", "-r", Traces.sample(), "--select", selector);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.complaint()).contains(complaint);
  }

  @Test
  void matchesNoPortsOfAnEncryptedPacket() throws Exception {
    Path capture =
        Traces.of(
            folder.resolve("esp.pcap"),
            List.of(
                Frames.ethernet(Frames.ip(Frames.CLIENT, Frames.SERVER, 50, "00".repeat(16))),
                Frames.datagram(53)));
    assertThat(
            Cli.rows(
                "protocolIdentifier",
                "export",
                "-r",
                capture,
                "--select",
                "match:destinationTransportPort>=0"))
        .containsExactly("17");
  }

  @Test
  void putsTheSelectorsCountsInEachReportIfAsked() throws Exception {
    Path capture =
        Traces.of(folder.resolve("five.pcap"), Collections.nCopies(5, Frames.datagram(53)));
    assertThat(
            Cli.rows(
                "selectorIdTotalPktsObserved selectorIdTotalPktsSelected",
                "export",
                "-r",
                capture,
                "--records",
                "packets",
                "--select",
                "count:1/2",
                "--fields",
                "selectorIdTotalPktsObserved,selectorIdTotalPktsSelected"))
        .containsExactly("1 1", "3 2", "5 3");
  }
}
