package dev.flowfold.cli;

import static java.util.Objects.requireNonNull;

import dev.flowfold.aggregate.AddressTable;
import dev.flowfold.aggregate.AggregateOptions;
import dev.flowfold.aggregate.Distribution;
import dev.flowfold.aggregate.Intervals;
import dev.flowfold.aggregate.KeyPart;
import dev.flowfold.ipfix.Spelling;
import dev.flowfold.select.Expression;
import dev.flowfold.select.FlowSelector;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * The options that select and aggregate flows, which mean the same on every command that has them.
 */
final class StageFlags {
  static final String SELECT = "--select-flows";
  static final String AGGREGATE = "--aggregate";

  @Spec(Spec.Target.MIXEE)
  @Nullable CommandSpec command;

  @Option(
      order = 26,
      names = SELECT,
      paramLabel = "SELECTOR",
      description =
          "Take only some flows: match:EXPRESSION, hash:1/16, count:, time:, random:, probability:,"
              + " smart:100k, top:100/1m or budget:1000/1m. Repeatable.")
  List<String> selectors = new ArrayList<>();

  @Option(
      order = 26,
      names = AGGREGATE,
      paramLabel = "KEY,KEY",
      description = "Merge flows by these fields, such as sourceAddress/24/48; or none.")
  @Nullable String key;

  @Option(
      order = 27,
      names = "--interval",
      paramLabel = "INTERVAL",
      description = "One record for each 5m, day, month or the like (none).")
  @Nullable String interval;

  @Option(
      order = 27,
      names = "--time-zone",
      paramLabel = "ZONE",
      description = "Where days and months begin, such as Europe/Paris (UTC).")
  @Nullable String zone;

  @Option(
      order = 27,
      names = "--distribute",
      paramLabel = "METHOD",
      description = "start (the default), end, mid, uniform, proportional, simulated or direct.")
  @Nullable Distribution distribution;

  @Option(
      order = 27,
      names = "--lateness",
      paramLabel = "TIME",
      description = "Live: how long after its end an interval waits for flows (6m).")
  @Nullable Duration lateness;

  @Option(
      order = 27,
      names = "--empty-intervals",
      description = "Give a record for an interval with no flows too.")
  boolean emptyIntervals;

  @Option(
      order = 27,
      names = "--distinct",
      paramLabel = "KEY",
      split = ",",
      description = "Count the distinct values of these fields.")
  List<String> distinct = new ArrayList<>();

  @Option(
      order = 27,
      names = "--distinct-exact",
      paramLabel = "N",
      converter = Quantities.Count.class,
      description = "Count exactly up to this, and then within about 1.2%% (1024).")
  long exactUpTo = AggregateOptions.USUAL_EXACT;

  @Option(
      order = 27,
      names = "--prefixes",
      paramLabel = "FILE",
      description =
          "A CSV or MMDB file for the keys bgpSourceAsNumber, sourceLabel and their twins.")
  List<Path> prefixes = new ArrayList<>();

  @Option(
      order = 27,
      names = "--keep-flows",
      paramLabel = "EXPRESSION",
      description = "Let these flows pass unaggregated.")
  @Nullable String kept;

  @Option(
      order = 27,
      names = "--max-keys",
      paramLabel = "N",
      converter = Quantities.Count.class,
      description =
          "The most open keys; then the oldest interval goes out early (4194304, if the heap has"
              + " room).")
  long maxKeys =
      Math.min(
          AggregateOptions.USUAL_MAX_KEYS,
          Runtime.getRuntime().maxMemory() / 2 / AggregateOptions.KEY_OCTETS);

  @Option(
      order = 28,
      names = "--seed",
      paramLabel = "N",
      description = "Make random choices repeatable.")
  @Nullable Long givenSeed;

  @Option(
      order = 28,
      names = "--report-interval",
      paramLabel = "TIME",
      description = "How often statistics go out as options records; 0 for never (1m).")
  Duration reportInterval = Duration.ofMinutes(1);

  private final long chanceSeed = ThreadLocalRandom.current().nextLong();

  long seed() {
    return givenSeed == null ? chanceSeed : givenSeed;
  }

  /** How many of the selectors come before the aggregation; all, if there is none. */
  int selectorsBefore() {
    List<String> given =
        requireNonNull(command).commandLine().getParseResult().matchedOptions().stream()
            .map(OptionSpec::longestName)
            .toList();
    if (given.indexOf(AGGREGATE) != given.lastIndexOf(AGGREGATE)) {
      throw new UsageException(
          "--aggregate is given twice; put all its keys in one list, or pipe into another relay");
    }
    return key == null
        ? selectors.size()
        : Collections.frequency(given.subList(0, given.indexOf(AGGREGATE)), SELECT);
  }

  static List<FlowSelector> parse(List<String> texts) {
    return texts.stream()
        .map(text -> UsageException.checking(SELECT, () -> FlowSelector.parse(text)))
        .toList();
  }

  Intervals intervals() {
    ZoneId where;
    try {
      where = zone == null ? ZoneOffset.UTC : ZoneId.of(zone.strip());
    } catch (DateTimeException e) {
      throw new UsageException(
          "--time-zone '"
              + zone
              + "' is unknown; did you mean "
              + Spelling.nearest(String.valueOf(zone), ZoneId.getAvailableZoneIds())
              + "?");
    }
    Intervals intervals =
        UsageException.checking(
            "--interval", () -> Intervals.parse(interval == null ? "none" : interval, where));
    if (zone != null
        && intervals instanceof Intervals.Regular regular
        && regular.lengthMillis() > 3_600_000) {
      LoggerFactory.getLogger(StageFlags.class)
          .warn(
              "--interval {} is counted in UTC; for --time-zone write day, month or times such as"
                  + " 00:00,12:00",
              interval);
    }
    return intervals;
  }

  /** Null if nothing is to be aggregated. The usual lateness is null unless the source is live. */
  @Nullable AggregateOptions aggregation(
      @Nullable Duration usualLateness, int top, boolean describes) throws IOException {
    String keys = key;
    if (keys == null) {
      if (interval != null
          || zone != null
          || distribution != null
          || lateness != null
          || emptyIntervals
          || kept != null
          || top > 0
          || !distinct.isEmpty()
          || !prefixes.isEmpty()) {
        throw new UsageException(
            "there are options for aggregation, but no key; add --aggregate KEY,KEY or --aggregate"
                + " none");
      }
      return null;
    }
    AddressTable table = prefixes.isEmpty() ? null : AddressTable.read(prefixes);
    List<KeyPart> parts = UsageException.checking(AGGREGATE, () -> KeyPart.parse(keys, table));
    List<KeyPart> counted =
        UsageException.checking(
            "--distinct", () -> KeyPart.parse(String.join(",", distinct), table));
    if (table != null
        && Stream.concat(parts.stream(), counted.stream()).noneMatch(KeyPart::usesTable)) {
      throw new UsageException(
          "no key uses --prefixes; aggregate by bgpSourceAsNumber, bgpDestinationAsNumber,"
              + " sourceLabel or destinationLabel");
    }
    String expression = kept;
    return new AggregateOptions(
        parts,
        counted,
        (int) Quantities.within("--distinct-exact", exactUpTo, 1, 1 << 24),
        intervals(),
        distribution == null ? Distribution.START : distribution,
        emptyIntervals,
        expression == null
            ? null
            : UsageException.checking(
                "--keep-flows", () -> Expression.parse(expression.replaceFirst("^match:", ""))),
        usualLateness == null || lateness == null ? usualLateness : lateness,
        (int) Quantities.within("--max-keys", maxKeys, 1, AggregateOptions.MOST_KEYS),
        top,
        describes);
  }
}
