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
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Meters interfaces until the run is stopped. Its lock guards the pipeline. */
final class LiveExport implements BatchSink {
  private static final long TURN_MILLIS = 400;

  private final Invocation run;
  private final Pipeline pipeline;
  private final MeterOptions options;
  private final MeterReliability reliability;

  LiveExport(Invocation run, Pipeline pipeline, MeterOptions options, boolean reports) {
    this.run = run;
    this.pipeline = pipeline;
    this.options = options;
    this.reliability = new MeterReliability(run.stages(), options.domain());
    if (reports) {
      pipeline.add(reliability);
    }
  }

  void run(TapOptions capture) throws IOException {
    List<Watch> watches = capture.interfaces().stream().map(Watch::new).toList();
    List<Tap> taps = Tap.open(capture, watches);
    try {
      watches.forEach(run.stages()::add);
      pipeline.open();
    } catch (IOException e) {
      taps.forEach(Tap::close);
      throw e;
    }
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
  }

  @Override
  public synchronized void accept(Batch batch) {
    pipeline.accept(batch);
  }

  private synchronized void turn() {
    reliability.look(System.currentTimeMillis());
    pipeline.pause(true);
  }
}
