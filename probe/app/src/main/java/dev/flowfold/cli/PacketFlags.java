package dev.flowfold.cli;

import dev.flowfold.meter.CacheOptions;
import dev.flowfold.meter.DigestOptions;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.meter.RecordSpec;
import dev.flowfold.select.PacketSelection;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/**
 * The options that say which packets count and how they are named, for {@code export} and {@code
 * owd}.
 */
final class PacketFlags {
  private static final int MAX_DIGEST_OCTETS = 1500;

  @Option(
      order = 5,
      names = "--select",
      paramLabel = "SELECTOR",
      description =
          "Take only some packets: count:1/100, time:10ms/1s, random:5/100, probability:0.01,"
              + " match:FIELD=VALUE or hash:1/16. Repeatable.")
  List<String> selectors = new ArrayList<>();

  @Option(
      order = 18,
      names = "--digest-octets",
      paramLabel = "N",
      description = "Octets after the IP headers that a packet's digest covers (32).")
  int digestOctets = DigestOptions.USUAL.octets();

  @Option(
      order = 18,
      names = "--digest-bits",
      paramLabel = "BITS",
      description = "64 (the default), or 32 for shorter reports.")
  int digestBits = DigestOptions.USUAL.bits();

  @Option(
      order = 18,
      names = "--across-nat",
      description = "Leave addresses and ports out of the digest and of hash selection.")
  boolean acrossNat;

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

  MeterOptions options(
      RecordSpec records, int domain, CacheOptions cache, long seed, boolean keepOrder) {
    if (digestBits != Integer.SIZE && digestBits != Long.SIZE) {
      throw new UsageException("--digest-bits is " + digestBits + "; it must be 32 or 64");
    }
    MeterOptions options =
        new MeterOptions(
            records,
            UsageException.checking(
                "--select", () -> PacketSelection.parse(selectors, seed, acrossNat)),
            domain,
            cache,
            new DigestOptions(
                (int) Quantities.within("--digest-octets", digestOctets, 0, MAX_DIGEST_OCTETS),
                digestBits,
                acrossNat),
            decap
                ? (int)
                    Quantities.within("--decap-depth", decapDepth, 1, MeterOptions.MAX_DECAP_DEPTH)
                : 0,
            keepOrder);
    UsageException.checking("--select", options::matchedFields);
    return options;
  }
}
