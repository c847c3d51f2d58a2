package dev.flowfold.cli;

import dev.flowfold.capture.CaptureReader;
import dev.flowfold.capture.Frame;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delivery.Parcel;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.file.BlockReader;
import dev.flowfold.file.Input;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.meter.Meter;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.packet.Dissector;
import dev.flowfold.testing.Frames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/**
 * For scripts/bench-parts. One operation takes all the frames, or all their flows, through one
 * part.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class PartsBenchmark {
  private static final int MOST_FRAMES = 1_000_000;

  @Param("")
  public String capture;

  private final List<Frame> frames = new ArrayList<>();
  private final List<Batch> flows = new ArrayList<>();
  private MeterOptions options;
  private byte[] folded;

  @Setup
  public void read() throws IOException {
    try (Input input = Input.open(capture)) {
      input.identify();
      CaptureReader reader = CaptureReader.of(new BlockReader(input, () -> {}));
      for (Frame frame = new Frame(); frames.size() < MOST_FRAMES && reader.next(frame); ) {
        byte[] octets = new byte[frame.capturedLength()];
        frame.buffer().getBytes(frame.offset(), octets);
        frames.add(Frames.frame(frame.linkType(), octets, frame.wireLength(), frame.timeNanos()));
      }
    }
    ExportCommand export = Fuzzing.parsed(new ExportCommand(), "--records flows");
    options = export.meterFlags.options(export.stageFlags, false);
    meter(
        batch -> {
          flows.add(Batch.blank());
          flows.get(flows.size() - 1).copyFrom(batch);
        });
    folded = folder();
  }

  @Benchmark
  public void dissector(Blackhole hole) {
    Dissector dissector = new Dissector();
    frames.forEach(frame -> hole.consume(dissector.dissect(frame)));
  }

  @Benchmark
  public void dissectorAndCache(Blackhole hole) {
    meter(hole::consume);
  }

  @Benchmark
  public byte[] folder() {
    return new Parcel("", List.of(), flows).write(FoldOptions.DEFAULTS, new ExportCounts());
  }

  @Benchmark
  public void unfolder(Blackhole hole) {
    Parcel.read(folded, 0, new Origin("folded", null), hole::consume, new CollectorCounts());
  }

  private void meter(BatchSink sink) {
    Meter meter = new Meter(options, sink, new MeterCounts());
    frames.forEach(meter::accept);
    meter.finish();
  }
}
