package dev.flowfold.cli;

import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.select.FlowSelector;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** Where a command's records go. */
interface Target extends BatchSink, Lifecycle {
  /** One destination by itself, with the selectors that are its own. */
  record Branch(
      String name,
      List<FlowSelector> selectors,
      BatchSink sink,
      @Nullable DoubleSupplier queueLevel) {}

  default List<Branch> branches() {
    return List.of();
  }

  /** How full its fullest queue is, from 0 to 1; null if it has none. */
  default @Nullable DoubleSupplier queueLevel() {
    return null;
  }
}
