package dev.flowfold.cli;

import dev.flowfold.capture.Tap;
import dev.flowfold.capture.TapOptions;
import dev.flowfold.capture.Watch;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.meter.LiveMeters;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.telemetry.MeterReliability;
import dev.flowfold.telemetry.Reporter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Meters interfaces until the run is stopped. */
final class LiveExport implements BatchSink {
  private static final long TURN_MILLIS = 400;

  private final Invocation run;
  private final Target target;
  private final MeterOptions options;
  private final MeterReliability reliability;
  private final Reporter reporter;

  /** With a report interval of zero, no statistics are exported. */
  LiveExport(
      Invocation run,
      Target target,
      MeterOptions options,
      List<Reporter.Report> reports,
      Duration reportInterval) {
    this.run = run;
    this.target = target;
    this.options = options;
    this.reliability = new MeterReliability(run.stages(), options.domain());
    List<Reporter.Report> all = new ArrayList<>(reports);
    if (!reportInterval.isZero()) {
      all.add(reliability);
    }
    this.reporter = new Reporter(all, options.domain(), reportInterval, true, target);
  }

  void run(TapOptions capture) throws IOException {
    List<Watch> watches = capture.interfaces().stream().map(Watch::new).toList();
    List<Tap> taps = Tap.open(capture, watches);
    try {
      watches.forEach(run.stages()::add);
      target.open();
    } catch (IOException e) {
      taps.forEach(Tap::close);
      throw e;
    }
    turn();
    LiveMeters meters = new LiveMeters();
    for (int i = 0; i < taps.size(); i++) {
      meters.start(taps.get(i), options.sharedAmong(taps.size(), i), this, run.stages().newMeter());
    }
    run.say("Capturing on " + String.join(", ", capture.interfaces()) + ".");
    Thread main = Thread.currentThread();
    run.stop().listen(() -> LockSupport.unpark(main));

    while (!run.stop().isMade() && !meters.hasFailed()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(TURN_MILLIS));
      turn();
    }
    Throwable failure = meters.finish();
    if (failure != null) {
      run.fail(failure);
    }
    reporter.finish();
  }

  @Override
  public synchronized void accept(Batch batch) {
    target.accept(batch);
  }

  private synchronized void turn() {
    reliability.look(System.currentTimeMillis());
    reporter.advance(System.currentTimeMillis());
    target.pause(true);
  }
}
