package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TunnelCapturesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "erspan-type2",
        "erspan-type3-vlan",
        "geneve-options",
        "gre-ethernet-mirror",
        "gre",
        "gtp-u-fragmented",
        "ip-4in4",
        "ip-4in6",
        "ip-6in4",
        "vxlan-http"
      })
  void agreesWithTsharksInnerHeaders(String name) throws Exception {
    Path capture = Needs.shared("captures/" + name + ".pcap");
    String listing =
        Program.output(
            "tshark",
            "-n",
            "-r",
            capture,
            "-o",
            "ip.defragment:FALSE",
            "-T",
            "fields",
            Stream.of(
                    "frame.protocols",
                    "ip.frag_offset",
                    "ip.src",
                    "ip.dst",
                    "ip.len",
                    "ipv6.src",
                    "ipv6.dst",
                    "ipv6.plen")
                .map(field -> "-e" + field)
                .toList());
    Map<String, Long> theirs = new TreeMap<>();
    for (String[] cells : listing.lines().map(line -> line.split("\t", -1)).toList()) {
      // What an ICMP error quotes is no inner packet, and nor is an outer packet's later fragment.
      List<String> layers =
          Stream.of(cells[0].replaceAll(":icmp.*", "").split(":"))
              .filter(layer -> layer.matches("ip|ipv6"))
              .toList();
      if (!layers.isEmpty() && cells[1].matches("0?|0,.*")) {
        String innermost = layers.get(layers.size() - 1);
        int first = innermost.equals("ip") ? 2 : 5;
        IntFunction<String> cell =
            i -> cells[first + i].split(",")[Collections.frequency(layers, innermost) - 1];
        count(
            theirs,
            cell.apply(0),
            cell.apply(1),
            1,
            Long.parseLong(cell.apply(2)) + (first == 2 ? 0 : 40));
      }
    }
    Map<String, Long> ours = new TreeMap<>();
    for (Map<String, Object> flow :
        Cli.succeed("export", "-r", capture, "--decap", "--format", "json").json()) {
      List<Object> values = List.copyOf(flow.values());
      count(
          ours,
          values.get(0),
          values.get(1),
          (Long) flow.get("packetDeltaCount"),
          (Long) flow.get("octetDeltaCount"));
    }
    assertThat(ours).isNotEmpty().isEqualTo(theirs);
  }

  private static void count(
      Map<String, Long> counts, Object source, Object destination, long packets, long octets) {
    counts.merge("packets " + source + " " + destination, packets, Long::sum);
    counts.merge("octets " + source + " " + destination, octets, Long::sum);
  }
}
