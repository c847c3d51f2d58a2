package dev.flowfold.cli;

import dev.flowfold.capture.Tap;
import dev.flowfold.capture.TapOptions;
import dev.flowfold.capture.Watch;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.meter.LiveMeters;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.telemetry.MeterReliability;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Meters interfaces until the run is stopped. */
final class LiveExport implements BatchSink {
  private static final long TURN_MILLIS = 400;

  private final Invocation run;
  private final Target target;

  LiveExport(Invocation run, Target target) {
    this.run = run;
    this.target = target;
  }

  /** With a report interval of zero, no statistics are exported. */
  void run(TapOptions capture, MeterOptions options, Duration reportInterval) throws IOException {
    List<Watch> watches = capture.interfaces().stream().map(Watch::new).toList();
    List<Tap> taps = Tap.open(capture, watches);
    try {
      watches.forEach(run.stages()::add);
      target.open();
    } catch (IOException e) {
      taps.forEach(Tap::close);
      throw e;
    }
    LiveMeters meters = new LiveMeters();
    for (Tap tap : taps) {
      meters.start(tap, options.sharedAmong(taps.size()), this, run.stages().newMeter());
    }
    run.say("Capturing on " + String.join(", ", capture.interfaces()) + ".");
    Thread main = Thread.currentThread();
    run.stop().listen(() -> LockSupport.unpark(main));
    MeterReliability reliability = new MeterReliability(run.stages(), options.domain());
    long reportedNanos = System.nanoTime();
    while (!run.stop().isMade() && !meters.hasFailed()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(TURN_MILLIS));
      reliability.look(System.currentTimeMillis());
      if (!reportInterval.isZero()
          && System.nanoTime() - reportedNanos >= reportInterval.toNanos()) {
        reportedNanos = System.nanoTime();
        accept(reliability.report(System.currentTimeMillis()));
      }
      pause();
    }
    Throwable failure = meters.finish();
    if (failure != null) {
      run.fail(failure);
    }
    if (!reportInterval.isZero()) {
      accept(reliability.report(System.currentTimeMillis()));
    }
  }

  @Override
  public synchronized void accept(Batch batch) {
    target.accept(batch);
  }

  private synchronized void pause() {
    target.pause(true);
  }
}
