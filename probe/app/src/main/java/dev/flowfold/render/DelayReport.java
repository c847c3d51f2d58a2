package dev.flowfold.render;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.flowfold.delay.Direction;
import dev.flowfold.delay.Flow;
import dev.flowfold.delay.Leg;
import dev.flowfold.delay.Period;
import dev.flowfold.delay.Point;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.Stream;

/** One HTML page on a run of the correlator, which needs nothing but itself. */
public final class DelayReport {
  private static final int MOST_FLOWS = 200;
  private static final String KEY =
      "<p class=\"key\"><i class=\"median\"></i>median <i class=\"p95\"></i>min to p95 <i"
          + " class=\"p99\"></i>to p99 <i class=\"max\"></i>to max <i class=\"loss\"></i>loss</p>";

  private final StringBuilder body = new StringBuilder();
  private final RecordText records = new RecordText();

  private DelayReport() {}

  /** The legs must have kept their timelines. */
  public static void write(List<Leg> legs, OutputStream out) throws IOException {
    DelayReport report = new DelayReport();
    legs.forEach(report::leg);
    try (InputStream page = requireNonNull(DelayReport.class.getResourceAsStream("report.html"))) {
      out.write(
          new String(page.readAllBytes(), UTF_8)
              .replace("<!-- legs -->", report.body)
              .getBytes(UTF_8));
    }
  }

  private void leg(Leg leg) {
    Period whole = leg.ledger().whole();
    body.append("<section>\n<p class=\"points\">");
    for (Point point : List.of(leg.from(Direction.ONWARD), leg.to(Direction.ONWARD))) {
      element("b", point.letter());
      element("span", point.name());
    }
    element("span", whole.startNanos() > whole.endNanos() ? "" : DelayCells.span(whole));
    body.append("</p>\n");
    leg.warnings()
        .forEach(
            warning ->
                element(
                    "aside",
                    Character.toUpperCase(warning.charAt(0)) + warning.substring(1) + "."));
    for (Direction direction : DelayCells.directions(whole)) {
      direction(leg, direction);
    }
    flows(leg, whole.busiest(MOST_FLOWS));
    DelayCells.notes(leg, whole).forEach(note -> element("p", note));
    body.append("</section>\n");
  }

  private void direction(Leg leg, Direction direction) {
    body.append("<article>\n<header>");
    element("h2", DelayCells.way(leg, direction).replace('>', '→'));
    body.append("<dl>");
    List<String> cells = DelayCells.of(leg.ledger().whole().of(direction).statistics());
    for (int i = 0; i < cells.size(); i++) {
      body.append("<div>");
      element(
          "dt",
          DelayCells.HEADINGS.get(i) + (i < DelayCells.HEADINGS.indexOf("min") ? "" : ", ms"));
      element("dd", cells.get(i));
      body.append("</div>");
    }
    DelayCharts charts = new DelayCharts(leg, direction);
    body.append("</dl></header>\n<div class=\"charts\"><div>")
        .append(charts.delay())
        .append(charts.loss())
        .append("</div><div>")
        .append(charts.distribution())
        .append("</div></div>\n")
        .append(KEY)
        .append("</article>\n");
  }

  private void flows(Leg leg, List<Flow> busiest) {
    if (busiest.isEmpty()) {
      return;
    }
    body.append("<article>\n<h2>Busiest flows</h2>\n<div class=\"scroll\"><table><thead><tr>");
    Stream.concat(Stream.of("flow", "way"), DelayCells.HEADINGS.stream())
        .forEach(
            heading -> {
              body.append(heading.equals("packets") ? "<th aria-sort=\"descending\">" : "<th>");
              element("button", heading);
              body.append("</th>");
            });
    body.append("</tr></thead>\n<tbody>\n");
    for (Flow flow : busiest) {
      body.append("<tr>");
      element("td", DelayCells.name(flow, records).replace('>', '→'));
      element("td", DelayCells.way(leg, flow.direction()).replace('>', '→'));
      DelayCells.of(flow.tally().statistics()).forEach(cell -> element("td", cell));
      body.append("</tr>\n");
    }
    body.append("</tbody></table></div>\n<p class=\"key\">")
        .append(Escapes.forHtml(DelayCells.LEGEND))
        .append("</p></article>\n");
  }

  private void element(String name, String text) {
    body.append('<')
        .append(name)
        .append('>')
        .append(Escapes.forHtml(text))
        .append("</")
        .append(name)
        .append('>');
  }
}
