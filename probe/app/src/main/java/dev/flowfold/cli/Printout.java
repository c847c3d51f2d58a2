package dev.flowfold.cli;

import dev.flowfold.file.Output;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.render.Format;
import dev.flowfold.render.Renderer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Records as text, on standard output or in a file. */
final class Printout implements Target {
  private final Invocation run;
  private final Format format;
  private final String path;
  private @Nullable Output out;
  private @Nullable Renderer renderer;
  private boolean flushed = true;
  private boolean failed;

  Printout(Invocation run, Format format, String path) {
    this.run = run;
    this.format = format;
    this.path = path;
  }

  @Override
  public List<String> paths() {
    return List.of(path);
  }

  @Override
  public boolean prints() {
    return true;
  }

  @Override
  public void check() throws IOException {
    if (!path.equals("-")) {
      Output.check(path);
    }
  }

  @Override
  public void open() throws IOException {
    if (out == null) {
      out = path.equals("-") ? Output.standard(run.standardOutput()) : Output.create(path);
      renderer = format.renderer(out);
      run.begin();
    }
  }

  @Override
  public void accept(Batch batch) {
    flushed = false;
    try {
      if (!failed && renderer != null) {
        renderer.accept(batch);
      }
    } catch (UncheckedIOException e) {
      fail(e);
    }
  }

  /** A CSV from a pipe waits for its end, to have one header. */
  @Override
  public void pause(boolean endless) {
    if (endless || format != Format.CSV) {
      flush(false);
    }
  }

  @Override
  public boolean drain() {
    pause(false);
    return flushed && !failed;
  }

  @Override
  public void close() {
    flush(true);
  }

  private void flush(boolean closes) {
    try {
      if (!failed && renderer != null && out != null) {
        renderer.flush();
        out.flush();
        flushed = true;
        if (closes) {
          out.close();
          out = null;
        }
      }
    } catch (IOException | UncheckedIOException e) {
      fail(e);
    }
  }

  private void fail(Exception e) {
    failed = true;
    run.fail(e);
    run.stop().make();
  }
}
