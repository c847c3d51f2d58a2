package dev.flowfold.cli;

import dev.flowfold.file.Output;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.render.Format;
import dev.flowfold.render.Renderer;
import java.io.UncheckedIOException;
import java.util.List;

/** Records as text on standard output. */
final class Printout implements Target {
  private final Invocation run;
  private final Renderer renderer;
  private final boolean streams;
  private boolean failed;

  Printout(Invocation run, Format format) {
    this.run = run;
    this.renderer = format.renderer(Output.standard(run.standardOutput()));
    // A CSV from a pipe waits for its end, to have one header.
    this.streams = format != Format.CSV;
  }

  @Override
  public List<String> paths() {
    return List.of("-");
  }

  @Override
  public boolean prints() {
    return true;
  }

  @Override
  public void open() {
    run.begin();
  }

  @Override
  public void accept(Batch batch) {
    try {
      if (!failed) {
        renderer.accept(batch);
      }
    } catch (UncheckedIOException e) {
      fail(e);
    }
  }

  @Override
  public void pause(boolean endless) {
    if (endless || streams) {
      close();
    }
  }

  @Override
  public void close() {
    try {
      if (!failed) {
        renderer.flush();
      }
    } catch (UncheckedIOException e) {
      fail(e);
    }
  }

  private void fail(UncheckedIOException e) {
    failed = true;
    run.fail(e);
    run.stop().make();
  }
}
