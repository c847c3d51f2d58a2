package dev.flowfold.fold;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Chooses the runs of a template from a sample of its rows. It prices every run by how its values
 * repeat, and takes the cheapest way to cut the fields into runs and fields that stay in line. It
 * then does the same inside each run, over that run's distinct values, to find cascades.
 *
 * <p>The result depends on the arguments alone. The instance only holds scratch space.
 */
final class Planner {
  /** A plan gives way only to one this much better, since its definitions are already paid for. */
  private static final double INERTIA = 0.02;

  /** Octets a row that a run must save to be worth the time that it takes. */
  private static final double TOLL = 0.05;

  /** A run with more values than this is priced with two-octet ids: other runs want short ones. */
  private static final int SHORT_IDS_A_RUN = 160;

  /**
   * What the planner concluded.
   *
   * @param octets the estimate for a row under the cheapest runs
   * @param currentOctets the estimate for a row under the runs that were in use
   */
  record Verdict(List<Run> runs, double octets, double currentOctets) {}

  /**
   * The facts about one template's rows.
   *
   * @param setsPerRow how often a variant of the template would have to open a new set
   */
  record Subject(Rows rows, Widths widths, Shareable shareable, double setsPerRow) {}

  private final Grouper grouper;
  private final Repeats repeats;

  Planner(Grouper grouper, long seed) {
    this.grouper = grouper;
    this.repeats = new Repeats(grouper, seed);
  }

  /** Plans for the rows from {@code from} to {@code to}, whose widths have been measured. */
  Verdict plan(Subject subject, int from, int to, List<Run> current, CostModel costs) {
    int[] sample = new int[to - from];
    for (int i = 0; i < sample.length; i++) {
      sample[i] = from + i;
    }
    Run whole = new Run(0, subject.rows.template().fieldCount(), current);
    Verdict outer = new Prices(subject, sample, whole, false, costs).verdict();
    List<Run> runs = new ArrayList<>();
    for (Run run : outer.runs) {
      List<Run> inner = List.of();
      if (run.to() - run.from() > 1) {
        int[] values = distinct(subject.rows, sample, run);
        inner = new Prices(subject, values, run, true, costs).verdict().runs;
      }
      runs.add(new Run(run.from(), run.to(), inner));
    }
    return new Verdict(runs, outer.octets, outer.currentOctets);
  }

  /** The first row of each value of a run. */
  private int[] distinct(Rows rows, int[] sample, Run run) {
    int[] firsts = new int[sample.length];
    grouper.reset(rows.data(), sample.length);
    for (int row : sample) {
      int known = grouper.count();
      if (grouper.number(rows.start(row, run.from()), rows.start(row, run.to())) == known) {
        firsts[known] = row;
      }
    }
    return Arrays.copyOf(firsts, grouper.count());
  }

  /** The price of every run inside one span of fields, for one sample. */
  private final class Prices {
    private final Subject subject;
    private final Run span;
    private final CostModel costs;
    private final int rows;
    private final int specifiers;
    private final double[] inLine;

    /** By first field and length, both counted within the span. */
    private final double[][] shared;

    Prices(Subject subject, int[] sample, Run span, boolean inside, CostModel costs) {
      this.subject = subject;
      this.span = span;
      this.costs = costs;
      this.rows = sample.length;
      this.specifiers = subject.rows.template().recordedLength();
      int fields = span.to() - span.from();
      inLine = new double[fields];
      shared = new double[fields][];
      repeats.load(subject.rows, sample, span.from(), span.to());
      for (int i = 0; i < fields; i++) {
        int field = span.from() + i;
        inLine[i] =
            Math.min(
                rows * subject.widths.uniform(field),
                rows * subject.widths.mean(field) + variant(rows));
      }
      for (int i = 0; i < fields; i++) {
        shared[i] = pricesFrom(span.from() + i, inside && i == 0 ? span.to() - 1 : span.to());
      }
    }

    Verdict verdict() {
      int fields = inLine.length;
      double[] best = new double[fields + 1];
      int[] runLength = new int[fields + 1];
      for (int i = fields - 1; i >= 0; i--) {
        best[i] = inLine[i] + best[i + 1];
        for (int length = 1; length < shared[i].length; length++) {
          if (shared[i][length] + best[i + length] < best[i]) {
            best[i] = shared[i][length] + best[i + length];
            runLength[i] = length;
          }
        }
      }
      List<Run> runs = new ArrayList<>();
      for (int i = 0; i < fields; i += Math.max(1, runLength[i])) {
        if (runLength[i] > 0) {
          runs.add(withCurrentInner(span.from() + i, span.from() + i + runLength[i]));
        }
      }
      double current = currentPrice();
      boolean keep = currentRunsRepeat() && best[0] >= current * (1 - INERTIA);
      return new Verdict(keep ? span.inner() : runs, best[0] / rows, current / rows);
    }

    private Run withCurrentInner(int from, int to) {
      for (Run run : span.inner()) {
        if (run.from() == from && run.to() == to) {
          return run;
        }
      }
      return new Run(from, to, List.of());
    }

    private boolean currentRunsRepeat() {
      for (Run run : span.inner()) {
        if (run.to() - run.from() >= shared[run.from() - span.from()].length) {
          return false;
        }
      }
      return !span.inner().isEmpty();
    }

    private double currentPrice() {
      double price = inLinePrice(0, inLine.length);
      for (Run run : span.inner()) {
        int first = run.from() - span.from();
        int length = run.to() - run.from();
        double asItIs = inLinePrice(first, first + length);
        price += length < shared[first].length ? shared[first][length] - asItIs : 0;
      }
      return price;
    }

    private double inLinePrice(int from, int to) {
      double price = 0;
      for (int i = from; i < to; i++) {
        price += inLine[i];
      }
      return price;
    }

    /** The prices of the runs that start at a field, by length, for as long as values repeat. */
    private double[] pricesFrom(int from, int limit) {
      double[] prices = new double[Math.min(limit - from, Shareable.MAX_FIELDS) + 1];
      double valueOctets = 0;
      int runSpecifiers = 0;
      int to = from;
      repeats.begin();
      while (to < limit && subject.shareable.extendsTo(from, to) && repeats.extend(to)) {
        valueOctets += inLine[to - span.from()] / rows;
        runSpecifiers += subject.rows.template().field(to++).specifierLength();
        prices[to - from] = price(valueOctets) + costs.run(runSpecifiers) + TOLL * rows;
      }
      return Arrays.copyOf(prices, to - from + 1);
    }

    /** The cheaper of defining every value, and defining those that pay beside a second variant. */
    private double price(double valueOctets) {
      int repeated = 0;
      int repeatedUses = 0;
      for (int value = 0; value < repeats.values(); value++) {
        int uses = repeats.uses(value);
        repeated += uses > 1 ? 1 : 0;
        repeatedUses += uses > 1 ? uses : 0;
      }
      int distinct = repeated + rows - repeatedUses;
      int allIdOctets = idOctets(distinct);
      double all =
          distinct * costs.definition(valueOctets, allIdOctets) + (double) rows * allIdOctets;

      int idOctets = idOctets(repeated);
      double some = rows * valueOctets;
      int left = rows;
      for (int value = 0; value < repeats.values(); value++) {
        double gain = costs.gain(repeats.uses(value), valueOctets, idOctets);
        if (gain > 0) {
          some -= gain;
          left -= repeats.uses(value);
        }
      }
      return Math.min(all, some + variant(Math.min(left, rows - left)));
    }

    private int idOctets(int values) {
      return costs.idOctets(values <= SHORT_IDS_A_RUN ? 1 : 0x100);
    }

    /** One more form of the template, used by that many rows. */
    private double variant(int itsRows) {
      return costs.template(specifiers) + costs.sets(Math.min(itsRows, subject.setsPerRow * rows));
    }
  }
}
