package dev.flowfold.render;

import dev.flowfold.delay.Clocks;
import dev.flowfold.delay.Direction;
import dev.flowfold.delay.Fate;
import dev.flowfold.delay.Flow;
import dev.flowfold.delay.Leg;
import dev.flowfold.delay.Period;
import dev.flowfold.delay.Point;
import dev.flowfold.delay.Tally;
import dev.flowfold.ipfix.Batch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The words and figures that the delay table and the HTML report share. */
final class DelayCells {
  static final List<String> HEADINGS =
      List.of(
          "packets",
          "lost",
          "loss",
          "reordered",
          "min",
          "median",
          "p95",
          "p99",
          "max",
          "PDV",
          "IPDV");
  static final String LEGEND =
      "Times are in ms. PDV is p99 less min; IPDV is the mean step between a flow's packets.";

  private DelayCells() {}

  static List<String> of(Tally.Statistics figures) {
    List<String> cells =
        new ArrayList<>(
            List.of(
                Figures.grouped(figures.packets()),
                Figures.grouped(figures.lost()),
                Figures.decimal(100 * figures.loss(), 2) + "%",
                Figures.grouped(figures.reordered())));
    for (long nanos : times(figures)) {
      cells.add(figures.packets() == 0 ? "-" : Figures.millis(nanos));
    }
    return cells;
  }

  static long[] times(Tally.Statistics figures) {
    return new long[] {
      figures.minimum(),
      figures.median(),
      figures.p95(),
      figures.p99(),
      figures.maximum(),
      figures.pdv(),
      figures.ipdv()
    };
  }

  /** The directions in which anything went. */
  static List<Direction> directions(Period period) {
    return Arrays.stream(Direction.values())
        .filter(way -> period.of(way).packets() + period.of(way).lost() > 0)
        .toList();
  }

  static String way(Leg leg, Direction direction) {
    return leg.from(direction).letter() + " > " + leg.to(direction).letter();
  }

  static Map<String, String> fields(Flow flow, RecordText text) {
    Batch record = flow.fields();
    return text.of(record.template(), record.data(), 0, Map.of());
  }

  /** Such as {@code TCP 192.0.2.1:40000 > 198.51.100.2:80}. */
  static String name(Flow flow, RecordText text) {
    Map<String, String> cells = FlowCells.of(fields(flow, text));
    String ends =
        cells.containsKey("source")
            ? cells.get("source") + " > " + cells.get("destination")
            : "any hosts";
    return (cells.getOrDefault("protocol", "") + " " + ends).strip();
  }

  static String span(Period period) {
    return Figures.time(period.startNanos()) + " to " + Figures.time(period.endNanos()) + " UTC";
  }

  /** Sentences on the packets that gave neither delay nor loss, and on the clocks. */
  static List<String> notes(Leg leg, Period period) {
    List<String> notes = new ArrayList<>();
    for (Fate fate : Fate.values()) {
      if (fate != Fate.PAIRED && fate != Fate.LOST && period.count(fate) > 0) {
        notes.add(
            "Not counted as loss: "
                + Figures.counted(period.count(fate), "packet")
                + " "
                + fate.description()
                + ".");
      }
    }
    Point first = leg.from(Direction.ONWARD);
    Point second = leg.to(Direction.ONWARD);
    for (Point point : period.isWhole() ? List.of(first, second) : List.<Point>of()) {
      if (point.missingReports() > 0) {
        notes.add(
            "Gaps in the reports of "
                + point.letter()
                + ": "
                + Figures.counted(point.missingReports(), "record")
                + " missing.");
      }
    }
    Clocks.Estimate clocks = period.isWhole() ? leg.estimate() : null;
    if (clocks != null) {
      notes.add(
          "If the least delay is the same both ways (symmetry), "
              + second.letter()
              + "'s clock has an offset of "
              + Figures.millis(clocks.offsetNanos())
              + " ms from "
              + first.letter()
              + "'s, and a drift of "
              + Figures.decimal(1e6 * clocks.drift(), 1)
              + " ppm. "
              + (leg.correctsClocks()
                  ? "That is corrected."
                  : "That is not corrected; --correct-clocks would."));
    }
    return notes;
  }
}
