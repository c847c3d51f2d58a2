package dev.flowfold.cli;

import dev.flowfold.capture.CaptureReader;
import dev.flowfold.capture.Filter;
import dev.flowfold.capture.Frame;
import dev.flowfold.file.BlockReader;
import dev.flowfold.file.Input;
import dev.flowfold.meter.Meter;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.render.Figures;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads capture files into a meter. */
record Captures(Meter meter, @Nullable Filter filter, MeterCounts counts)
    implements InputFiles.Reading {
  @Override
  public void check(Input input) throws IOException {
    CaptureReader.check(input);
  }

  @Override
  public void read(BlockReader in) throws IOException {
    CaptureReader reader = CaptureReader.of(in);
    Frame frame = new Frame();
    while (reader.next(frame)) {
      if (filter == null || filter.accepts(frame, in.input().name())) {
        meter.accept(frame);
      } else {
        counts.filtered();
      }
    }
  }

  @Override
  public String done() {
    return Figures.counted(counts.frames(), "frame");
  }
}
