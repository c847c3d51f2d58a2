package dev.flowfold.render;

import dev.flowfold.ipfix.BatchSink;

/** Prints records. A failure to write is an {@link UncheckedIOException}. One thread calls it. */
public interface Renderer extends BatchSink {
  /** Prints what is held back: at the end, and now and then for a live source. */
  void flush();
}
