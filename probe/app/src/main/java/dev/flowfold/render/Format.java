package dev.flowfold.render;

import java.io.OutputStream;
import java.util.Locale;

/** The ways to print records. */
public enum Format {
  TABLE,
  JSON,
  CSV;

  public Renderer renderer(OutputStream out) {
    return switch (this) {
      case TABLE -> new TableRenderer(out);
      case JSON -> new JsonRenderer(out);
      case CSV -> new CsvRenderer(out);
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
