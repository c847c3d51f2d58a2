package dev.flowfold.delay;

import java.time.Duration;

/**
 * How to correlate.
 *
 * @param window the longest time between two reports of one packet
 * @param lateness how long, by this machine's clock, a silent live point is waited for
 * @param interval the length of a {@link Period}, or zero for none but the whole
 * @param correctsClocks whether the estimate of the clocks' difference is taken off each delay
 * @param keepsTimeline whether each leg keeps a {@link Timeline}
 */
public record DelayOptions(
    Duration window,
    Duration lateness,
    Duration interval,
    boolean correctsClocks,
    boolean keepsTimeline) {}
