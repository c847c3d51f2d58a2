package dev.flowfold.fold;

/** Decides which values of a run are worth an id. {@link Admission} then shares out the ids. */
final class Appraiser {
  /** The longest value that is shared. */
  static final int MAX_VALUE_OCTETS = 4096;

  private final Census census;
  private final IdTable table;
  private final Announcer announcer;
  private final int maxValueOctets;

  Appraiser(Census census, IdTable table, Announcer announcer, int maxRecordLength) {
    this.census = census;
    this.table = table;
    this.announcer = announcer;
    this.maxValueOctets = Math.min(MAX_VALUE_OCTETS, maxRecordLength - Long.BYTES);
  }

  void appraise(SharedRun run, Widths widths) {
    for (SharedRun inner : run.inner) {
      appraise(inner, widths);
    }
    CostModel costs = run.costs;
    double narrowing = widths.meanSaving(run.run.from(), run.run.to());
    int idOctets = costs.idOctets(table.space(run.domain()).next());
    double gained = 0;
    double forgone = 0;
    int rowsInLine = 0;
    int rowsShared = 0;
    for (int index = run.firstValue; index < run.endValue; index++) {
      Census.Value value = census.get(index);
      double gain = appraise(value, narrowing, idOctets);
      if (value.wanted || value.definition != null) {
        gained += value.definition == null ? gain : 0;
        rowsShared += value.uses;
      } else {
        forgone += value.barred ? Double.POSITIVE_INFINITY : -gain;
        rowsInLine += value.uses;
      }
    }
    // Rows that differ from the rest need a variant of the template, and sets of their own.
    double variant =
        rowsInLine == 0
            ? 0
            : costs.template(run.lane.series.template().recordedLength())
                + costs.sets(Math.min(run.lane.segments, Math.min(rowsInLine, rowsShared)));
    double opening = run.established ? 0 : costs.run(run.fields.recordedLength() - 4);
    if (run.named) {
      setAll(run, true);
    } else if (!run.established && gained <= opening + Math.min(variant, forgone)) {
      setAll(run, false);
    } else if (rowsInLine > 0 && rowsShared > rowsInLine && forgone < variant) {
      setAll(run, true);
    }
  }

  /** Fills in a value's estimates, and returns what a new definition of it would gain. */
  private double appraise(Census.Value value, double narrowing, int idOctets) {
    SharedRun run = value.run;
    int length = run.end(value.row) - run.start(value.row);
    double octets = length - narrowing;
    for (int i = 0; i < run.inner.size(); i++) {
      Census.Value inner = census.of(run.inner.get(i), value.row);
      if (inner != null && (inner.wanted || inner.definition != null)) {
        octets -= Math.max(0, inner.octets - idOctets);
      }
    }
    boolean seenOnce = value.uses == 1 && value.sightings == 1;
    double later = seenOnce || run.costs.last() ? 0 : run.forecast.laterUses(value.sightings);
    value.octets = (float) octets;
    value.expectedUses = (float) (value.uses + later);
    value.forced = false;
    value.barred = length > maxValueOctets;
    Definition definition = value.definition;
    if (definition != null
        && !run.named
        && !announcer.isWorthUsing(definition, value.uses, octets)) {
      value.definition = null;
      value.barred = true;
    }
    double gain = run.costs.gain(value.expectedUses, octets, idOctets);
    value.wanted = gain > 0 && !value.barred;
    return gain;
  }

  private void setAll(SharedRun run, boolean wanted) {
    for (int index = run.firstValue; index < run.endValue; index++) {
      Census.Value value = census.get(index);
      value.wanted = wanted && !value.barred;
      value.forced = value.wanted;
    }
  }
}
