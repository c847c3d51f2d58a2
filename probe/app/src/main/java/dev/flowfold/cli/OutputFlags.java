package dev.flowfold.cli;

import dev.flowfold.delivery.Rotation;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.OwnElement;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of an IPFIX destination. Each can also follow one destination's {@code ?}. */
final class OutputFlags {
  @Option(
      order = 30,
      names = "--plain",
      description = "Do not fold: full-width fields that any collector reads.")
  boolean plain;

  @Option(
      order = 31,
      names = "--common",
      paramLabel = "FIELD,FIELD",
      description =
          "Share these neighbouring fields, in place of the analyzer's choice. Repeatable.")
  List<String> common = new ArrayList<>();

  @Option(
      order = 32,
      names = "--id-size",
      paramLabel = "OCTETS",
      description = "Give every id this width, 1 to 8. With --common it fixes the whole layout.")
  @Nullable Integer idSize;

  @Option(
      order = 33,
      names = "--max-ids",
      paramLabel = "N",
      converter = Quantities.Count.class,
      description = "The most ids in use at once (65535).")
  long maxIds = FoldOptions.DEFAULT_MAX_IDS;

  @Option(
      order = 34,
      names = "--flush",
      paramLabel = "TIME",
      description = "The longest that a live source's records wait to be folded (1s).")
  Duration flush = Duration.ofSeconds(1);

  @Option(
      order = 35,
      names = "--enterprise",
      paramLabel = "NUMBER",
      description = "The enterprise number of flowfold's own elements (32473).")
  long enterprise = OwnElement.ENTERPRISE;

  @Option(
      order = 40,
      names = "--rotate",
      paramLabel = "TIME",
      description = "Files: begin a new one each period.")
  @Nullable Duration rotate;

  @Option(
      order = 41,
      names = "--rotate-size",
      paramLabel = "SIZE",
      converter = Quantities.Size.class,
      description = "Files: begin a new one at this size.")
  @Nullable Long rotateSize;

  @Option(
      order = 50,
      names = "--max-rate",
      paramLabel = "RATE",
      converter = Quantities.Rate.class,
      description =
          "Send no faster than this, such as 8Mbit (20Mbit for a replay over UDP; else 0, no"
              + " limit).")
  @Nullable Long maxRate;

  @Option(
      order = 51,
      names = "--mtu",
      paramLabel = "OCTETS",
      description = "UDP, SCTP: the path's MTU (1500).")
  int mtu = 1500;

  @Option(
      order = 52,
      names = "--retry",
      paramLabel = "TIME",
      description = "The time between attempts to connect (1m).")
  Duration retry = Duration.ofMinutes(1);

  @Option(
      order = 53,
      names = "--queue",
      paramLabel = "SIZE",
      converter = Quantities.Size.class,
      description = "Memory for a live source's records while the collector is away (32MiB).")
  long queue = 32L << 20;

  @Option(
      order = 54,
      names = "--spool",
      paramLabel = "DIR",
      description = "Keep what the queue cannot on disk, also across restarts.")
  @Nullable Path spool;

  @Option(
      order = 55,
      names = "--spool-size",
      paramLabel = "SIZE",
      converter = Quantities.Size.class,
      description = "The most in one destination's spool (1GiB).")
  long spoolSize = 1L << 30;

  @Option(
      order = 56,
      names = "--record-ttl",
      paramLabel = "TIME",
      description = "SCTP: abandon records that are not delivered in this time.")
  @Nullable Duration recordTtl;

  @Mixin SessionFlags session = new SessionFlags();

  /** How to fold; null for plain output. */
  @Nullable FoldOptions folding() {
    List<Set<Element>> sets = new ArrayList<>();
    for (String names : common) {
      Set<Element> set = new LinkedHashSet<>();
      for (String name : names.split(",", -1)) {
        set.add(UsageException.checking(() -> Element.named(name)));
      }
      sets.add(set);
    }
    int ids = (int) Quantities.within("--max-ids", maxIds, 1, FoldOptions.MOST_IDS);
    int octets = idSize == null ? 0 : (int) Quantities.within("--id-size", idSize, 1, Long.BYTES);
    return plain ? null : UsageException.checking(() -> new FoldOptions(ids, octets, sets));
  }

  int enterprise() {
    if (Quantities.within("--enterprise", enterprise, 1, 0xFFFF_FFFFL)
        == Element.REVERSE_ENTERPRISE) {
      throw new UsageException(
          "--enterprise 29305 is RFC 5103's, for reverse elements; give your own number");
    }
    return (int) enterprise;
  }

  Rotation rotation() {
    return new Rotation(
        rotate == null
            ? 0
            : Quantities.atLeast("--rotate", rotate, Duration.ofSeconds(1)).toSeconds(),
        rotateSize == null ? 0 : Quantities.within("--rotate-size", rotateSize, 1, Long.MAX_VALUE));
  }
}
