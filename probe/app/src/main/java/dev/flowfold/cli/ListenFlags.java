package dev.flowfold.cli;

import dev.flowfold.notation.Prefix;
import dev.flowfold.transport.Admittance;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** Who may send to a source that listens. */
final class ListenFlags {
  @Option(
      order = 11,
      names = "--allow",
      paramLabel = "CIDR",
      split = ",",
      description = "Take only senders in these networks. Repeatable.")
  List<String> allow = new ArrayList<>();

  @Option(
      order = 12,
      names = "--max-peers",
      paramLabel = "N",
      converter = Quantities.Count.class,
      description = "The most exporters at once (1024).")
  long maxPeers = 1024;

  Admittance admittance() {
    return new Admittance(
        allow.stream().map(text -> UsageException.checking(() -> Prefix.parse(text))).toList(),
        (int) Quantities.within("--max-peers", maxPeers, 1, 65_536));
  }
}
