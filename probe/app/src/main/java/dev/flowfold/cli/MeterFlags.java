package dev.flowfold.cli;

import dev.flowfold.aggregate.Distribution;
import dev.flowfold.meter.Admission;
import dev.flowfold.meter.CacheOptions;
import dev.flowfold.meter.MeterField;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.meter.RecordKind;
import dev.flowfold.meter.RecordSpec;
import dev.flowfold.meter.Section;
import dev.flowfold.meter.WhenFull;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that shape the meter's records. */
final class MeterFlags {
  private static final long MAX_DOMAIN = 0xFFFF_FFFFL;

  @Option(
      order = 10,
      names = "--records",
      paramLabel = "KIND",
      description = "What to make: flows (the default), biflows, owd or packets.")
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
  Duration activeTimeout = CacheOptions.USUAL.activeTimeout();

  @Option(
      order = 15,
      names = "--idle-timeout",
      paramLabel = "TIME",
      description = "Export a flow this long after its last packet (30s).")
  Duration idleTimeout = CacheOptions.USUAL.idleTimeout();

  @Option(
      order = 16,
      names = "--max-flows",
      paramLabel = "N",
      converter = Quantities.Count.class,
      description = "The most open flows (1048576, if the heap has room).")
  long maxFlows =
      Math.min(
          CacheOptions.USUAL.maxFlows(),
          Runtime.getRuntime().maxMemory() / 3 / CacheOptions.FLOW_OCTETS);

  @Option(
      order = 17,
      names = "--domain",
      paramLabel = "ID",
      description = "The observation domain (1).")
  long domain = 1;

  @Option(
      order = 13,
      names = "--section",
      paramLabel = "START[:N]",
      description =
          "Packet reports: add up to N octets (128) from the frame, header or payload on.")
  @Nullable String section;

  @Option(
      order = 16,
      names = "--when-full",
      paramLabel = "POLICY",
      description =
          "export-stalest (the default), discard-new, discard-smallest or discard-idlest.")
  String whenFull = WhenFull.EXPORT_STALEST.choice().toString();

  @Option(
      order = 16,
      names = "--admit",
      paramLabel = "METHOD",
      description =
          "Open only large flows: sample-and-hold:100k, multistage:100k, frequent:1%% or"
              + " lossy:1%%.")
  @Nullable String admit;

  @Mixin PacketFlags packets = new PacketFlags();

  MeterOptions options(StageFlags stages, boolean keepOrder) {
    boolean direct = stages.distribution == Distribution.DIRECT;
    String method = admit;
    CacheOptions cache =
        new CacheOptions(
            activeTimeout,
            idleTimeout,
            (int) Quantities.within("--max-flows", maxFlows, 1, CacheOptions.MOST_FLOWS),
            method == null
                ? null
                : UsageException.checking("--admit", () -> Admission.parse(method)),
            UsageException.checking("--when-full", () -> WhenFull.parse(whenFull)),
            ~stages.seed(),
            direct ? stages.intervals()::startOf : null);
    if (kind.isPerPacket() && cache.isSelective()) {
      throw new UsageException(
          "--records " + kind + " has no flows to admit or discard; use --select");
    }
    return packets.options(
        direct ? records().inPieces() : records(),
        (int) Quantities.within("--domain", domain, 0, MAX_DOMAIN),
        cache,
        stages.seed(),
        keepOrder);
  }

  private RecordSpec records() {
    RecordSpec records =
        UsageException.checking(
            () -> RecordSpec.of(kind, named(fields), named(key), packets.decap));
    String wanted = section;
    return wanted == null
        ? records
        : UsageException.checking("--section", () -> records.with(Section.parse(wanted)));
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
