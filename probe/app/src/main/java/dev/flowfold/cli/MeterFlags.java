package dev.flowfold.cli;

import dev.flowfold.meter.MeterField;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.meter.RecordKind;
import dev.flowfold.meter.RecordSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that shape the meter's records. */
final class MeterFlags {
  private static final long MAX_DOMAIN = 0xFFFF_FFFFL;
  private static final int MAX_DIGEST_OCTETS = 1500;

  @Option(
      order = 10,
      names = "--records",
      paramLabel = "KIND",
      description = "What to make: flows (the default), biflows or owd.")
  RecordKind kind = RecordKind.FLOWS;

  @Option(
      order = 11,
      names = "--fields",
      paramLabel = "FIELD",
      split = ",",
      description = "The fields of a record, in order, by their IANA names.")
  List<String> fields = new ArrayList<>();

  @Option(
      order = 12,
      names = "--flow-key",
      paramLabel = "FIELD",
      split = ",",
      description = "What makes packets one flow (addresses, protocol, ports or ICMP type, VLAN).")
  List<String> key = new ArrayList<>();

  @Option(
      order = 14,
      names = "--active-timeout",
      paramLabel = "TIME",
      description = "Export a flow this long after its first packet (300s).")
  Duration activeTimeout = Duration.ofMinutes(5);

  @Option(
      order = 15,
      names = "--idle-timeout",
      paramLabel = "TIME",
      description = "Export a flow this long after its last packet (30s).")
  Duration idleTimeout = Duration.ofSeconds(30);

  @Option(
      order = 16,
      names = "--max-flows",
      paramLabel = "N",
      converter = Quantities.Count.class,
      description = "The most open flows; then the stalest is exported early (1048576).")
  long maxFlows = MeterOptions.DEFAULT_MAX_FLOWS;

  @Option(
      order = 17,
      names = "--domain",
      paramLabel = "ID",
      description = "The observation domain (1).")
  long domain = 1;

  @Option(
      order = 18,
      names = "--digest-octets",
      paramLabel = "N",
      description = "Octets after the IP headers that a packet's digest covers (32).")
  int digestOctets = MeterOptions.DEFAULT_DIGEST_OCTETS;

  @Option(
      order = 19,
      names = "--decap",
      description = "Meter what GRE, ERSPAN, VXLAN, Geneve, GTP-U and IP in IP carry.")
  boolean decap;

  @Option(
      order = 19,
      names = "--decap-depth",
      paramLabel = "N",
      description = "With --decap: how many tunnels, one inside another, to look into (4).")
  int decapDepth = 4;

  MeterOptions options(boolean keepOrder) {
    return new MeterOptions(
        UsageException.checking(() -> RecordSpec.of(kind, named(fields), named(key), decap)),
        (int) Quantities.within("--domain", domain, 0, MAX_DOMAIN),
        activeTimeout,
        idleTimeout,
        (int) Quantities.within("--max-flows", maxFlows, 1, MeterOptions.MOST_FLOWS),
        (int) Quantities.within("--digest-octets", digestOctets, 0, MAX_DIGEST_OCTETS),
        decap
            ? (int) Quantities.within("--decap-depth", decapDepth, 1, MeterOptions.MAX_DECAP_DEPTH)
            : 0,
        keepOrder);
  }

  private static List<MeterField> named(List<String> names) {
    List<MeterField> named = new ArrayList<>();
    for (String name : names) {
      if (!name.isBlank()) {
        named.add(MeterField.named(name));
      }
    }
    return named;
  }
}
