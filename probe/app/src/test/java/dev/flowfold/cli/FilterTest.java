package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Needs;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "mixed-home-protocols.pcap; tcp port 443 or icmp",
        "mixed-home-protocols.pcap; ip and (ip[2:2] - ((ip[0] & 0xf) << 2)) % 7 > 3 and len / 2 * 3"
            + " >= 200",
        "mixed-tls-v4-v6.pcap; ip6 or tcp[tcpflags] & (tcp-syn | tcp-fin) != 0",
        "vlan-mpls-mixed.pcap; vlan and tcp",
        "linux-sll.pcap; tcp and greater 200",
        "mixed-uplink-headers-ns.pcap; udp or tcp[100] = 0"
      })
  void takesFromAFileWhatTcpdumpTakes(String name, String expression, @TempDir Path folder)
      throws Exception {
    Path capture = Needs.shared("captures/" + name);
    Path taken = folder.resolve("taken.pcap");
    Program.output(
        "bash",
        "-c",
        "\"$0\" --time-stamp-precision nano -r \"$1\" -w - \"$2\" >\"$3\"",
        Needs.command("tcpdump"),
        capture,
        expression,
        taken);
    List<String> ours =
        Cli.flows("export", "-r", capture, "--records", "owd", "--filter", expression);
    assertThat(ours.size())
        .isPositive()
        .isLessThan(Cli.flows("export", "-r", capture, "--records", "owd").size());
    assertThat(ours.equals(Cli.flows("export", "-r", taken, "--records", "owd"))).isTrue();
  }

  @Test
  void refusesABadExpressionAtOnce() {
    Needs.command("tcpdump");
    Cli result = Cli.run("export", "-r", Traces.sample(), "--filter", "tcp prot 80");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).hasLineCount(1).contains("syntax error");
  }
}
