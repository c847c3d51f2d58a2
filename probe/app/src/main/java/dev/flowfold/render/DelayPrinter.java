package dev.flowfold.render;

import dev.flowfold.delay.Direction;
import dev.flowfold.delay.Flow;
import dev.flowfold.delay.Leg;
import dev.flowfold.delay.Period;
import dev.flowfold.delay.Point;
import dev.flowfold.delay.Tally;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.LongStream;

/** Prints a leg's figures for each direction and for its busiest flows. */
public final class DelayPrinter {
  private static final List<String> COLUMNS =
      List.of(
          "scope",
          "period",
          "from",
          "to",
          "start",
          "end",
          "sourceAddress",
          "destinationAddress",
          "protocolIdentifier",
          "sourceTransportPort",
          "destinationTransportPort",
          "packets",
          "lostPackets",
          "reorderedPackets",
          "minimumNanoseconds",
          "medianNanoseconds",
          "p95Nanoseconds",
          "p99Nanoseconds",
          "maximumNanoseconds",
          "pdvNanoseconds",
          "ipdvNanoseconds");
  private static final int TEXT_COLUMNS = COLUMNS.indexOf("protocolIdentifier");

  private final RecordText records = new RecordText();
  private final Text text = new Text();
  private final Format format;
  private final int flows;
  private final OutputStream out;
  private boolean begun;

  public DelayPrinter(Format format, int flows, OutputStream out) {
    this.format = format;
    this.flows = flows;
    this.out = out;
  }

  public void print(Leg leg, Period period) {
    if (format == Format.TABLE) {
      table(leg, period);
    } else {
      text.add(format == Format.CSV && !begun ? String.join(",", COLUMNS) + "\n" : "");
      for (Direction direction : DelayCells.directions(period)) {
        line("direction", leg, period, direction, Map.of(), period.of(direction));
      }
      for (Flow flow : period.busiest(flows)) {
        line("flow", leg, period, flow.direction(), DelayCells.fields(flow, records), flow.tally());
      }
    }
    begun = true;
    text.drainTo(out);
  }

  private void table(Leg leg, Period period) {
    Point first = leg.from(Direction.ONWARD);
    Point second = leg.to(Direction.ONWARD);
    text.add(begun ? "\n" : "");
    if (period.isWhole()) {
      text.add(
              Escapes.forTerminal(
                  first.letter()
                      + " is "
                      + first.name()
                      + ", "
                      + second.letter()
                      + " is "
                      + second.name()))
          .add('\n');
    }
    text.add(period.startNanos() > period.endNanos() ? "" : DelayCells.span(period) + "\n");
    List<List<String>> rows = new ArrayList<>(List.of(row("", "", DelayCells.HEADINGS)));
    for (Direction direction : DelayCells.directions(period)) {
      rows.add(
          row(
              DelayCells.way(leg, direction),
              "all",
              DelayCells.of(period.of(direction).statistics())));
    }
    for (Flow flow : period.busiest(flows)) {
      rows.add(
          row(
              DelayCells.way(leg, flow.direction()),
              DelayCells.name(flow, records),
              DelayCells.of(flow.tally().statistics())));
    }
    if (rows.size() > 1) {
      text.add(period.isWhole() ? "\n" : "");
      Grid.print(rows, "", text);
      text.add(period.isWhole() ? "\n" + DelayCells.LEGEND + "\n" : "");
    }
    DelayCells.notes(leg, period).forEach(note -> text.add(note).add('\n'));
  }

  /** The flow goes last, since its name may be of any length. */
  private static List<String> row(String way, String flow, List<String> figures) {
    List<String> row = new ArrayList<>(List.of(way));
    row.addAll(figures);
    row.add(flow);
    return row;
  }

  private void line(
      String scope,
      Leg leg,
      Period period,
      Direction direction,
      Map<String, String> flow,
      Tally tally) {
    List<String> values =
        new ArrayList<>(
            List.of(
                scope,
                period.isWhole() ? "whole" : "interval",
                leg.from(direction).letter(),
                leg.to(direction).letter(),
                Figures.time(period.startNanos()).replace(' ', 'T'),
                Figures.time(period.endNanos()).replace(' ', 'T')));
    for (String side : List.of("source", "destination")) {
      values.add(
          flow.getOrDefault(side + "IPv4Address", flow.getOrDefault(side + "IPv6Address", "")));
    }
    COLUMNS
        .subList(TEXT_COLUMNS, COLUMNS.indexOf("packets"))
        .forEach(name -> values.add(flow.getOrDefault(name, "")));
    Tally.Statistics figures = tally.statistics();
    LongStream.of(figures.packets(), figures.lost(), figures.reordered())
        .forEach(count -> values.add(Long.toString(count)));
    Arrays.stream(DelayCells.times(figures))
        .forEach(nanos -> values.add(figures.packets() == 0 ? "" : Long.toString(nanos)));
    if (format == Format.CSV) {
      text.add(String.join(",", values)).add('\n');
      return;
    }
    StringJoiner members = new StringJoiner(",", "{", "}\n");
    for (int i = 0; i < values.size(); i++) {
      if (!values.get(i).isEmpty()) {
        members.add(
            '"'
                + COLUMNS.get(i)
                + "\":"
                + (i < TEXT_COLUMNS ? Escapes.forJson(values.get(i)) : values.get(i)));
      }
    }
    text.add(members.toString());
  }
}
