package dev.flowfold.telemetry;

import dev.flowfold.delay.Correlator;
import dev.flowfold.delay.Direction;
import dev.flowfold.delay.Fate;
import dev.flowfold.delay.Leg;
import dev.flowfold.delay.Point;
import dev.flowfold.delay.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;

/** The part of the {@link Catalogue} that is the correlator's. */
final class DelayCatalogue {
  /** One direction of a leg. */
  private record Path(Leg leg, Direction direction) {
    String name() {
      return leg.from(direction).letter() + ">" + leg.to(direction).letter();
    }

    Tally tally() {
      return leg.ledger().whole().of(direction);
    }
  }

  private DelayCatalogue() {}

  static List<Group<?>> groups(Correlator correlator) {
    List<Path> paths = new ArrayList<>();
    for (Leg leg : correlator.legs()) {
      Arrays.stream(Direction.values()).forEach(direction -> paths.add(new Path(leg, direction)));
    }
    return List.of(
        new Group<>("point", "points", point(), correlator.points(), Point::letter),
        new Group<>(
            "leg",
            "legs",
            leg(),
            correlator.legs(),
            leg -> leg.from(Direction.ONWARD).letter() + "-" + leg.to(Direction.ONWARD).letter()),
        new Group<>("path", "paths", path(), paths, Path::name));
  }

  private static List<Catalogue.Counter<Point>> point() {
    return List.of(
        Catalogue.total("reports", "Packet reports read", Point::reports),
        Catalogue.total("otherRecords", "Records with no digest or no time", Point::otherRecords),
        Catalogue.level("missingReports", "Reports known to be missing", Point::missingReports));
  }

  private static List<Catalogue.Counter<Leg>> leg() {
    List<Catalogue.Counter<Leg>> counters = new ArrayList<>();
    for (Fate fate : Fate.values()) {
      counters.add(
          Catalogue.total(
              fate + "Packets",
              "Packets " + fate.description(),
              leg -> leg.ledger().whole().count(fate)));
    }
    counters.add(
        Catalogue.total(
            "crowdedOutPackets",
            "Packets that left the window early for want of memory",
            Leg::crowdedOut));
    counters.add(
        Catalogue.level(
            "packetsInWindow", "Packets whose fate is still open", Leg::packetsInWindow));
    return counters;
  }

  private static List<Catalogue.Counter<Path>> path() {
    return List.of(
        Catalogue.total("packets", "Packets paired", path -> path.tally().packets()),
        Catalogue.total("lostPackets", "Packets lost", path -> path.tally().lost()),
        Catalogue.total("reorderedPackets", "Packets reordered", path -> path.tally().reordered()),
        latest("minimum", "The least delay", Tally.Statistics::minimum),
        latest("median", "The median delay", Tally.Statistics::median),
        latest("p95", "The 95th percentile of delay", Tally.Statistics::p95),
        latest("p99", "The 99th percentile of delay", Tally.Statistics::p99),
        latest("maximum", "The greatest delay", Tally.Statistics::maximum),
        latest("pdv", "The 99th percentile less the least delay", Tally.Statistics::pdv),
        latest("ipdv", "The mean step in delay between a flow's packets", Tally.Statistics::ipdv));
  }

  private static Catalogue.Counter<Path> latest(
      String name, String help, ToLongFunction<Tally.Statistics> figure) {
    return Catalogue.level(
        name + "Nanoseconds",
        help + ", in the last interval",
        path -> figure.applyAsLong(path.leg.ledger().latest(path.direction)));
  }
}
