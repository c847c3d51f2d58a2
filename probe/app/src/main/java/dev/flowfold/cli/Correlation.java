package dev.flowfold.cli;

import dev.flowfold.delay.Correlator;
import dev.flowfold.delay.DelayOptions;
import dev.flowfold.delay.Findings;
import dev.flowfold.delay.Point;
import dev.flowfold.meter.MeterOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Runs the correlator, and a thread for each of its points. */
record Correlation(
    Invocation run,
    List<Correlator.Source> sources,
    List<Consumer<PointFeed>> feeds,
    MeterOptions metering,
    DelayOptions options) {
  void run(DelayOutputs outputs, Pace pace) throws IOException {
    Correlator correlator = new Correlator(sources, options, outputs);
    if (options.correctsClocks()
        && pace == Pace.REPLAY
        && !sources.stream().anyMatch(source -> source.name().equals("-"))) {
      // Files can be read twice, so that every packet gets the same, best correction.
      Invocation aside = new Invocation(run.standardOutput(), run.stop(), false, null);
      Correlator rehearsal = new Correlator(sources, options, new Findings() {});
      start(aside, rehearsal);
      rehearsal.run(() -> {});
      for (int i = 0; i < rehearsal.legs().size(); i++) {
        correlator.legs().get(i).adoptEstimateOf(rehearsal.legs().get(i));
      }
    }
    boolean finished = false;
    try {
      if (start(run, correlator)) {
        outputs.open();
        run.stages().add(correlator);
        correlator.run(() -> outputs.pause(pace.isLive()));
        finished = true;
        outputs.conclude(correlator.legs());
      }
    } finally {
      if (!finished) {
        correlator.abandon();
        run.stop().make();
      }
    }
  }

  /** Returns whether every source is there to be read. */
  private boolean start(Invocation invocation, Correlator correlator) {
    List<PointFeed> started = new ArrayList<>();
    boolean sound = true;
    for (Point point : correlator.points()) {
      PointFeed feed = new PointFeed(invocation, point, metering, feeds.get(started.size()));
      feed.start();
      started.add(feed);
      // Ports are opened in their order. Pipes are not waited for, since one writer may serve them
      // all.
      sound &= !sources.get(started.size() - 1).live() || feed.isSound();
    }
    for (PointFeed feed : started) {
      sound &= feed.isSound();
    }
    return sound;
  }
}
