package dev.flowfold.render;

import dev.flowfold.delay.Direction;
import dev.flowfold.delay.Leg;
import dev.flowfold.delay.Tally;
import dev.flowfold.delay.Timeline;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** The drawings of one direction of a leg. Their size does not depend on the number of packets. */
final class DelayCharts {
  private static final int WIDE = 720;
  private static final int NARROW = 360;
  private static final int DELAY_HEIGHT = 230;
  private static final int LOSS_HEIGHT = 110;
  private static final int BARS = 48;

  /** Lines are drawn across a few empty slices, and broken at a longer silence. */
  private static final int LONGEST_BRIDGE = 16;

  private final List<Tally.Statistics> slices;
  private final Tally whole;
  private final Chart.Axis time;
  private final double step;

  DelayCharts(Leg leg, Direction direction) {
    Timeline timeline = leg.ledger().timeline();
    slices = timeline.slices(direction).stream().map(Tally::statistics).toList();
    whole = leg.ledger().whole().of(direction);
    int count =
        Math.max(timeline.slices(Direction.ONWARD).size(), timeline.slices(Direction.BACK).size());
    double seconds = (double) timeline.sliceNanos() * count / 1e9;
    int unit = seconds > 3 * 3600 ? 3600 : seconds > 600 ? 60 : 1;
    step = (double) timeline.sliceNanos() / 1e9 / unit;
    time =
        new Chart.Axis(
            0,
            step * count,
            (unit == 1 ? "seconds" : unit == 60 ? "minutes" : "hours")
                + " from "
                + Figures.time(timeline.startNanos())
                + " UTC");
  }

  String delay() {
    Tally.Statistics all = whole.statistics();
    Chart.Axis delays =
        Chart.Axis.around((double) all.minimum() / 1e6, (double) all.maximum() / 1e6, "delay, ms");
    Chart chart = new Chart("Delay over time", WIDE, DELAY_HEIGHT, time, delays);
    int[] used =
        IntStream.range(0, slices.size()).filter(i -> slices.get(i).packets() > 0).toArray();
    for (int from = 0, to = 1; from < used.length; to++) {
      if (to == used.length || used[to] - used[to - 1] > LONGEST_BRIDGE) {
        bands(chart, Arrays.copyOfRange(used, from, to));
        from = to;
      }
    }
    for (int i : used) {
      Tally.Statistics slice = slices.get(i);
      chart.bar(
          "hover",
          i * step,
          (i + 1) * step,
          delays.greatest(),
          Figures.counted(slice.packets(), "packet")
              + ": min "
              + Figures.millis(slice.minimum())
              + ", median "
              + Figures.millis(slice.median())
              + ", p99 "
              + Figures.millis(slice.p99())
              + ", max "
              + Figures.millis(slice.maximum())
              + " ms");
    }
    return chart.svg();
  }

  String loss() {
    double worst = slices.stream().mapToDouble(Tally.Statistics::loss).max().orElse(0);
    Chart chart =
        new Chart(
            "Loss over time",
            WIDE,
            LOSS_HEIGHT,
            time,
            new Chart.Axis(0, worst == 0 ? 1 : 105 * worst, "loss, %"));
    for (int i = 0; i < slices.size(); i++) {
      Tally.Statistics slice = slices.get(i);
      if (slice.lost() > 0) {
        chart.bar(
            "loss",
            i * step,
            (i + 1) * step,
            100 * slice.loss(),
            Figures.grouped(slice.lost())
                + " of "
                + Figures.grouped(slice.lost() + slice.packets())
                + " lost");
      }
    }
    return chart.svg();
  }

  /**
   * The slowest thousandth goes in the last bar, so that one straggler does not flatten the rest.
   */
  String distribution() {
    long[] sample = whole.sample();
    if (sample.length == 0) {
      return "";
    }
    Chart.Axis delays =
        Chart.Axis.around(
            (double) sample[0] / 1e6,
            (double) sample[sample.length - 1 - sample.length / 1000] / 1e6,
            "delay, ms");
    double[] shares = new double[BARS];
    for (long delay : sample) {
      shares[(int) Math.min(BARS - 1, BARS * delays.share((double) delay / 1e6))] +=
          100.0 / sample.length;
    }
    Chart chart =
        new Chart(
            "Distribution of delay",
            NARROW,
            DELAY_HEIGHT + LOSS_HEIGHT,
            delays,
            new Chart.Axis(0, 1.05 * Arrays.stream(shares).max().orElse(1), "packets, %"));
    double width = (delays.greatest() - delays.least()) / BARS;
    for (int i = 0; i < BARS; i++) {
      double from = delays.least() + i * width;
      if (shares[i] > 0) {
        chart.bar(
            "bar",
            from,
            from + 0.9 * width,
            shares[i],
            Figures.decimal(shares[i], 2) + "% from " + Figures.decimal(from, 3) + " ms");
      }
    }
    return chart.svg();
  }

  private void bands(Chart chart, int[] run) {
    double[] places = Arrays.stream(run).mapToDouble(i -> (i + 0.5) * step).toArray();
    double[] least = line(run, Tally.Statistics::minimum);
    chart.band("max", places, least, line(run, Tally.Statistics::maximum));
    chart.band("p99", places, least, line(run, Tally.Statistics::p99));
    chart.band("p95", places, least, line(run, Tally.Statistics::p95));
    double[] median = line(run, Tally.Statistics::median);
    chart.band("median", places, median, median);
  }

  private double[] line(int[] run, ToLongFunction<Tally.Statistics> figure) {
    return Arrays.stream(run)
        .mapToDouble(i -> (double) figure.applyAsLong(slices.get(i)) / 1e6)
        .toArray();
  }
}
