package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real captures, against tshark and the other readers of IPFIX. */
class PublicCapturesTest {
  private static final List<String> FIELDS =
      List.of(
          "frame.protocols",
          "ip.src",
          "ip.dst",
          "ip.len",
          "ip.id",
          "ip.frag_offset",
          "ipv6.src",
          "ipv6.dst",
          "ipv6.plen",
          "ipv6.fraghdr.ident",
          "ipv6.fraghdr.offset",
          "tcp.srcport",
          "tcp.dstport",
          "udp.srcport",
          "udp.dstport",
          "sctp.srcport",
          "sctp.dstport");

  @TempDir Path folder;

  static List<Path> captures() throws IOException {
    return Needs.sharedFiles("captures", ".*\\.pcap(ng)?");
  }

  @ParameterizedTest
  @MethodSource("captures")
  void countsWhatTsharkCountsInFilesThatOthersRead(Path capture) throws Exception {
    Path folded = folder.resolve("folded.ipfix");
    Path plain = folder.resolve("plain.ipfix");
    Cli.succeed("export", "-r", capture, "-o", folded, "-o", plain + "?plain");
    Map<String, Long> ours = new TreeMap<>();
    for (Map<String, Object> flow : Cli.succeed("collect", folded, "--format", "json").json()) {
      String version = flow.containsKey("sourceIPv4Address") ? "IPv4Address" : "IPv6Address";
      count(
          ours,
          pair(flow.get("source" + version), flow.get("destination" + version)),
          flow.get("sourceTransportPort") + " " + flow.get("destinationTransportPort"),
          (Long) flow.get("packetDeltaCount"),
          (Long) flow.get("octetDeltaCount"));
    }
    assertThat(ours).isEqualTo(tsharkCounts(capture));
    Program.audit("same", folded, plain);
    Readers.accept(folded);
    Program.audit("check", plain);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"biflows", "owd", "flows --plain", "owd --max-ids 50", "flows --id-size 8"})
  void writesEveryKindOfRecordSoThatOthersReadIt(String options) throws Exception {
    Path out = folder.resolve("out.ipfix");
    Path plain = folder.resolve("plain.ipfix");
    Cli.succeed(
        "export",
        "-r",
        Needs.shared("captures/mixed-tls-v4-v6.pcap"),
        "--records",
        List.of(options.split(" ")),
        "-o",
        out,
        "-o",
        plain + "?plain");
    Readers.accept(out);
    Program.audit("same", out, plain);
  }

  @Test
  void writesAFileThatOthersReadEvenWithNoRecords() throws Exception {
    Path empty =
        Files.write(
            folder.resolve("empty.pcap"),
            Arrays.copyOf(Files.readAllBytes(Path.of(Traces.sample())), 24));
    Cli.succeed("export", "-r", empty, "-o", folder.resolve("out.ipfix"));
    Readers.accept(folder.resolve("out.ipfix"));
    assertThat(Cli.succeed("collect", folder.resolve("out.ipfix")).out()).isEmpty();
  }

  @Test
  void foldsPacketReportsTo45PercentLessThanTheRfcsLayout() throws Exception {
    long unfolded = 0;
    long folded = 0;
    for (Path capture : Needs.sharedFiles("captures", "mixed-.*")) {
      folded += Cli.succeed("export", "-r", capture, "--records", "owd", "-o", "-").bytes().length;
      unfolded +=
          Cli.flows("export", "-r", capture, "--records", "owd").stream()
              .mapToLong(line -> line.contains("IPv6") ? 62 : 38)
              .sum();
    }
    assertThat((double) folded).isLessThan(0.55 * unfolded);
  }

  private static Map<String, Long> tsharkCounts(Path capture) throws Exception {
    String listing =
        Program.output(
            "tshark",
            "-n",
            "-r",
            capture,
            "-o",
            "ip.defragment:FALSE",
            "-o",
            "ipv6.defragment:FALSE",
            "-o",
            "tcp.desegment_tcp_streams:FALSE",
            "-T",
            "fields",
            "-E",
            "occurrence=f",
            FIELDS.stream().map(field -> "-e" + field).toList());
    List<Seen> packets =
        listing
            .lines()
            .map(line -> Seen.of(line.split("\t", -1)))
            .filter(Objects::nonNull)
            .toList();
    Map<String, String> portsOfDatagram = new HashMap<>();
    packets.stream()
        .filter(packet -> !packet.later)
        .forEach(packet -> portsOfDatagram.putIfAbsent(packet.datagram, packet.ports));
    Map<String, Long> counts = new TreeMap<>();
    for (Seen packet : packets) {
      if (!packet.later) {
        portsOfDatagram.put(packet.datagram, packet.ports);
      }
      count(
          counts,
          packet.hosts,
          portsOfDatagram.getOrDefault(packet.datagram, "0 0"),
          1,
          packet.octets);
    }
    return counts;
  }

  private static void count(
      Map<String, Long> counts, String hosts, String ports, long packets, long octets) {
    counts.merge("packets " + hosts, packets, Long::sum);
    counts.merge("octets " + hosts, octets, Long::sum);
    counts.merge("ports " + ports, packets, Long::sum);
  }

  private static String pair(Object source, Object destination) {
    return Frames.address(source.toString()) + " " + Frames.address(destination.toString());
  }

  /** The outermost headers of one frame, as tshark has them. */
  private record Seen(String hosts, String datagram, boolean later, String ports, long octets) {
    static Seen of(String[] cells) {
      Matcher layers =
          Pattern.compile("(?:^|:)(ip|ipv6)(?::ipv6\\.\\w+|(?<=6|opts|ing|hdr):ah)*(?::(\\w+)|$)")
              .matcher(cells[0].replace("raw:", ""));
      UnaryOperator<String> field =
          name -> FIELDS.contains(name) ? cells[FIELDS.indexOf(name)] : "";
      if (!layers.find() || field.apply(layers.group(1) + ".src").isEmpty()) {
        return null;
      }
      boolean v4 = layers.group(1).equals("ip");
      String hosts =
          pair(field.apply(layers.group(1) + ".src"), field.apply(layers.group(1) + ".dst"));
      String ports =
          (field.apply(layers.group(2) + ".srcport")
                  + " "
                  + field.apply(layers.group(2) + ".dstport"))
              .replaceAll("^ $", "0 0");
      return new Seen(
          hosts,
          hosts + field.apply(v4 ? "ip.id" : "ipv6.fraghdr.ident"),
          !field.apply(v4 ? "ip.frag_offset" : "ipv6.fraghdr.offset").matches("0?"),
          ports,
          v4
              ? Long.parseLong(field.apply("ip.len"))
              : 40 + Long.parseLong(field.apply("ipv6.plen")));
    }
  }
}
