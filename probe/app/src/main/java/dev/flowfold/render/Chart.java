package dev.flowfold.render;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** An SVG drawing with two axes, on which shapes are placed by their values. */
final class Chart {
  private static final int LEFT = 58;
  private static final int RIGHT = 14;
  private static final int TOP = 10;
  private static final int BOTTOM = 38;

  /** A range of values, and what they are. */
  record Axis(double least, double greatest, String title) {
    /** With some room around the values, which may all be one. */
    static Axis around(double least, double greatest, String title) {
      double room = Math.max((greatest - least) / 20, Math.max(1e-3, Math.abs(greatest) / 1e4));
      return new Axis(
          least >= 0 ? Math.max(0, least - room) : least - room, greatest + room, title);
    }

    double share(double value) {
      return (value - least) / (greatest - least);
    }

    /** Round values, at most that many. */
    List<BigDecimal> ticks(int most) {
      double rough = (greatest - least) / most;
      BigDecimal power = BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(rough)));
      BigDecimal step =
          Stream.of(1, 2, 5)
              .map(times -> power.multiply(BigDecimal.valueOf(times)))
              .filter(each -> each.doubleValue() >= rough)
              .findFirst()
              .orElse(power.movePointRight(1))
              .stripTrailingZeros();
      List<BigDecimal> ticks = new ArrayList<>();
      for (long n = (long) Math.ceil(least / step.doubleValue());
          n * step.doubleValue() <= greatest;
          n++) {
        ticks.add(step.multiply(BigDecimal.valueOf(n)));
      }
      return ticks;
    }
  }

  private final StringBuilder svg = new StringBuilder();
  private final int width;
  private final int height;
  private final Axis across;
  private final Axis up;

  Chart(String label, int width, int height, Axis across, Axis up) {
    this.width = width;
    this.height = height;
    this.across = across;
    this.up = up;
    add(
        "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">",
        width, height, Escapes.forHtml(label));
    for (BigDecimal tick : up.ticks(Math.max(3, height / 45))) {
      double y = y(tick.doubleValue());
      add(
          "<path class=\"grid\" d=\"M%d %.1fH%d\"/><text x=\"%d\" y=\"%.1f\""
              + " text-anchor=\"end\">%s</text>",
          LEFT, y, width - RIGHT, LEFT - 6, y + 4, tick.toPlainString());
    }
    for (BigDecimal tick : across.ticks(width / 70)) {
      add(
          "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%s</text>",
          x(tick.doubleValue()), height - BOTTOM + 16, tick.toPlainString());
    }
    add(
        "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>",
        (LEFT + width) / 2, height - 4, across.title);
    add(
        "<text transform=\"translate(11 %d) rotate(-90)\" text-anchor=\"middle\">%s</text>",
        (TOP + height - BOTTOM) / 2, up.title);
  }

  /** The area between two lines; or a line, if they are the same. */
  void band(String style, double[] places, double[] lower, double[] upper) {
    add("<path class=\"%s\" d=\"", style);
    for (int i = 0; i < places.length; i++) {
      add("%s%.1f %.1f", i == 0 ? "M" : "L", x(places[i]), y(upper[i]));
    }
    for (int i = places.length - 1; i >= 0; i--) {
      add("L%.1f %.1f", x(places[i]), y(lower[i]));
    }
    add("Z\"/>");
  }

  /** A bar from the bottom up to a value, with a text that shows under the pointer. */
  void bar(String style, double from, double to, double value, String tip) {
    double top = Math.min(y(value), y(up.least) - 1);
    add(
        "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\""
            + " height=\"%.1f\"><title>%s</title></rect>",
        style, x(from), top, Math.max(1, x(to) - x(from)), y(up.least) - top, Escapes.forHtml(tip));
  }

  String svg() {
    return svg + "</svg>\n";
  }

  private double x(double value) {
    return LEFT + across.share(value) * (width - LEFT - RIGHT);
  }

  private double y(double value) {
    return height - BOTTOM - up.share(value) * (height - TOP - BOTTOM);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be one more dependency.
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values));
  }
}
