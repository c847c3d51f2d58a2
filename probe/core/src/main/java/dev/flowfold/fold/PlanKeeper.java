package dev.flowfold.fold;

import java.util.List;

/**
 * Decides when a lane is planned again. A full plan is dear, so a small trial stands guard: the
 * full one is made when the trial shows that the traffic has changed, and otherwise ever more
 * rarely.
 */
final class PlanKeeper {
  private static final int TRIAL_ROWS = 2048;

  private static final int MAX_SAMPLED_FIELDS = 3 << 19;
  private static final int MAX_SAMPLED_RUNS = 1 << 23;
  private static final int WINDOWS_A_TRIAL = 4;
  private static final int MAX_ROWS_BETWEEN_PLANS = 1 << 24;
  private static final int MODEST_ROWS = 1 << 14;
  private static final double CHANGE = 0.1;
  private static final double WELL_FOLDED = 0.65;

  private final Lane lane;
  private final Widths widths;
  private final Shareable shareable;
  private final int maxSample;
  private List<Run> runs = List.of();
  private Planner.Verdict lastTrial = new Planner.Verdict(List.of(), 0, 0, 0);
  private long rowsSeen;
  private long rowsSinceChange;
  private long nextTrial;
  private long nextPlan;

  PlanKeeper(Lane lane) {
    this.lane = lane;
    this.widths = new Widths(lane.rows);
    this.shareable = new Shareable(lane.series.template());
    int fields = lane.series.template().fieldCount();
    int candidateRuns = fields * Math.min(fields / 2 + 1, Shareable.MAX_FIELDS);
    this.maxSample = Math.min(MAX_SAMPLED_FIELDS / fields, MAX_SAMPLED_RUNS / candidateRuns) + 2;
  }

  /** The runs for the lane's waiting rows. */
  List<Run> runs(Planner planner, CostModel costs) {
    rowsSeen += lane.waiting();
    rowsSinceChange += lane.waiting();
    if (rowsSeen < nextTrial) {
      return runs;
    }
    nextTrial = rowsSeen + Math.min(rowsSeen, rowsToNextTrial());
    int available = Math.min(lane.rows.count(), maxSample);
    if (available <= TRIAL_ROWS) {
      runs = plan(planner, available, costs).runs();
      return runs;
    }
    if (nextPlan > 0 && hasChanged(plan(planner, TRIAL_ROWS, costs))) {
      rowsSinceChange = Math.max(lane.waiting(), TRIAL_ROWS);
      nextPlan = 0;
    }
    if (rowsSinceChange >= nextPlan) {
      replan(planner, (int) Math.min(available, rowsSinceChange), costs);
    }
    return runs;
  }

  /**
   * A larger sample shows values that recur at longer intervals, but takes longer. So a lane that
   * folds well on a modest one makes do with that at first, and is planned again only much later.
   */
  private void replan(Planner planner, int available, CostModel costs) {
    boolean hasty = nextPlan == 0 && !costs.last() && available > MODEST_ROWS;
    Planner.Verdict verdict = plan(planner, hasty ? MODEST_ROWS : available, costs);
    if (hasty && !foldsWell(verdict)) {
      verdict = plan(planner, available, costs);
    }
    boolean confirmed = verdict.runs().equals(runs) && available >= maxSample / 2;
    runs = verdict.runs();
    lastTrial = plan(planner, TRIAL_ROWS, costs);
    int growth = confirmed || foldsWell(verdict) || rowsSinceChange >= maxSample ? 7 : 1;
    nextPlan = rowsSinceChange + Math.min(growth * rowsSinceChange, MAX_ROWS_BETWEEN_PLANS);
  }

  /** Windows so large come only at speed, when steady traffic is tried in one of every few. */
  private long rowsToNextTrial() {
    long few = (long) WINDOWS_A_TRIAL * lane.waiting();
    return lane.waiting() > 2 * TRIAL_ROWS && rowsSinceChange >= few ? few : TRIAL_ROWS;
  }

  private static boolean foldsWell(Planner.Verdict verdict) {
    return verdict.octets() < WELL_FOLDED * verdict.inLineOctets();
  }

  private boolean hasChanged(Planner.Verdict trial) {
    return Math.abs(trial.octets() - lastTrial.octets()) > CHANGE * trial.octets()
        || Math.abs(trial.currentOctets() - lastTrial.currentOctets()) > CHANGE * trial.octets();
  }

  private Planner.Verdict plan(Planner planner, int newestRows, CostModel costs) {
    int end = lane.rows.count();
    widths.measure(end - newestRows, end);
    double setsPerRow = (double) lane.segments / lane.waiting();
    Planner.Subject subject = new Planner.Subject(lane.rows, widths, shareable, setsPerRow);
    return planner.plan(subject, end - newestRows, end, runs, costs);
  }
}
