package dev.flowfold.select;

import dev.flowfold.ipfix.Batch;

/** A flow selector's state. It gives each flow that it is offered one verdict, at once or later. */
interface Chooser {
  /** Comes before a batch's flows. */
  default void enter(Batch batch) {}

  void offer(Batch batch, FlowView flow);

  /** Gives its verdicts for the periods that have ended by that time. */
  default void release(long untilMillis) {}
}
