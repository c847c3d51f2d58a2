package dev.flowfold.delay;

/** Takes what a correlator finds, on its thread. */
public interface Findings {
  /** A packet whose time in the window is over. The outcome is reused. */
  default void packet(Outcome outcome) {}

  /** An interval that is over, or as much of it as there has been. */
  default void period(Leg leg, Period period) {}
}
