package dev.flowfold.fold;

import java.util.ArrayList;
import java.util.List;

/**
 * Chooses the runs of a template from a sample of its rows. It prices every run by how its values
 * repeat, and takes the cheapest way to cut the fields into runs and fields that stay in line. It
 * then does the same inside each run, over that run's distinct values, to find cascades.
 *
 * <p>The result depends on the arguments alone. The instance only holds scratch space.
 */
final class Planner {
  /**
   * What the planner concluded.
   *
   * @param octets the estimate for a row under the cheapest runs
   * @param currentOctets the estimate for a row under the runs that were in use
   * @param inLineOctets the estimate for a row with no runs
   */
  record Verdict(List<Run> runs, double octets, double currentOctets, double inLineOctets) {}

  /**
   * The facts about one template's rows.
   *
   * @param setsPerRow how often a variant of the template would have to open a new set
   */
  record Subject(Rows rows, Widths widths, Shareable shareable, double setsPerRow) {}

  private final Grouper grouper;
  private final Repeats repeats;

  Planner(Grouper grouper) {
    this.grouper = grouper;
    this.repeats = new Repeats(grouper);
  }

  /** Plans for the rows from {@code from} to {@code to}, whose widths have been measured. */
  Verdict plan(Subject subject, int from, int to, List<Run> current, CostModel costs) {
    int[] sample = new int[to - from];
    for (int i = 0; i < sample.length; i++) {
      sample[i] = from + i;
    }
    Run whole = new Run(0, subject.rows.template().fieldCount(), current);
    Verdict outer = new Prices(subject, repeats, sample, whole, false, costs).verdict();
    List<Run> runs = new ArrayList<>();
    for (Run run : outer.runs) {
      List<Run> inner = List.of();
      if (run.to() - run.from() > 1) {
        int[] values = distinct(subject.rows, sample, run);
        inner = new Prices(subject, repeats, values, run, true, costs).verdict().runs;
      }
      runs.add(new Run(run.from(), run.to(), inner));
    }
    return new Verdict(runs, outer.octets, outer.currentOctets, outer.inLineOctets);
  }

  /** The first row of each value of a run. */
  private int[] distinct(Rows rows, int[] sample, Run run) {
    int[] firsts = new int[grouper.number(rows, sample, sample.length, run.from(), run.to())];
    for (int value = 0; value < firsts.length; value++) {
      firsts[value] = sample[grouper.first(value)];
    }
    return firsts;
  }
}
