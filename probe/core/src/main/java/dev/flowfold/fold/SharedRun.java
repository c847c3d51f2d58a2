package dev.flowfold.fold;

import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.List;

/** A run of the plan in force, with what has been learned of it and its values in this window. */
final class SharedRun {
  final Lane lane;
  final Run run;
  final Template fields;
  final List<SharedRun> inner = new ArrayList<>();
  final Forecast forecast = new Forecast();

  /** Tells this run's values from equal octets in other fields or domains. */
  final long salt;

  /** Whether the operator named this set, so that its values are defined whatever they cost. */
  final boolean named;

  final boolean isInner;

  /** Whether any of its definitions has been sent, so that their template is paid for. */
  boolean established;

  /** For this window: the prices, and where its values and its rows' lie in the census. */
  CostModel costs;

  int firstValue;
  int endValue;
  int rowBase;

  SharedRun(Lane lane, Run run, boolean named, boolean isInner, CostModel costs) {
    this.lane = lane;
    this.run = run;
    this.named = named;
    this.isInner = isInner;
    this.costs = costs;
    this.fields = new Template(0, lane.series.template().fields().subList(run.from(), run.to()));
    this.salt = Hashes.mix((long) lane.series.domain() << 32 ^ fields.fingerprint());
    for (Run each : run.inner()) {
      inner.add(new SharedRun(lane, each, named, true, costs));
    }
  }

  int domain() {
    return lane.series.domain();
  }

  int start(int row) {
    return lane.rows.start(row, run.from());
  }

  int end(int row) {
    return lane.rows.start(row, run.to());
  }
}
