package dev.flowfold.delay;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A leg's counts: for the whole run, for the interval that is open, and over time. */
public final class Ledger {
  /** The most delays kept for the flows' percentiles, beside those of the very busiest. */
  private static final int MAX_KEPT = 1 << 21;

  private static final int SPARED_FLOWS = 20;
  private static final int LEAST_ROOM = 8;

  private final Flows flows;
  private final Period whole;
  private final Timeline timeline = new Timeline();
  private final boolean keepsTimeline;
  private final long intervalNanos;
  private final Consumer<Period> sink;
  private final Map<Direction, Tally.Statistics> latest = new ConcurrentHashMap<>();
  private @Nullable Period open;
  private long negativeDelays;
  private long nowNanos;
  private long sinceThinning;
  private int room = Tally.MOST_KEPT;
  private long sparedAbove;

  Ledger(DelayOptions options, Flows flows, Consumer<Period> sink) {
    this.flows = flows;
    this.whole = new Period(flows.all(), true);
    this.keepsTimeline = options.keepsTimeline();
    this.intervalNanos = options.interval().toNanos();
    this.sink = sink;
    whole.startNanos = Long.MAX_VALUE;
  }

  /** Another thread may read its counts, and gets recent ones. */
  public Period whole() {
    return whole;
  }

  /** Of the last interval that has ended, or of the whole run once that has. Any thread may ask. */
  public Tally.Statistics latest(Direction direction) {
    return latest.getOrDefault(direction, new Tally().statistics());
  }

  public Timeline timeline() {
    return timeline;
  }

  long negativeDelays() {
    return negativeDelays;
  }

  /** Tells the time of the packet that is counted next. One that is late counts where it comes. */
  void advance(long nanos) {
    nowNanos = Math.max(nowNanos, nanos);
    whole.startNanos = Math.min(whole.startNanos, nanos);
    whole.endNanos = nowNanos;
    if (intervalNanos > 0
        && (open == null || nowNanos >= open.endNanos || open.flows().size() == Flows.MAX_FLOWS)) {
      endPeriod();
      open = new Period(new ArrayList<>(), false);
      open.startNanos = nowNanos - nowNanos % intervalNanos;
      open.endNanos = open.startNanos + intervalNanos;
    }
  }

  void count(Fate fate) {
    whole.add(fate);
    if (open != null) {
      open.add(fate);
    }
  }

  void paired(Flow flow, Direction direction, long delay, boolean reordered) {
    long step = flow.total.packets == 0 ? -1 : Math.abs(delay - flow.lastDelay);
    int flowRoom = flow.weight > sparedAbove ? Tally.MOST_KEPT : room;
    flow.lastDelay = delay;
    flow.direction = direction;
    flow.total.add(delay, step, reordered, flowRoom);
    whole.of(direction).addPrecisely(delay, step, reordered);
    negativeDelays += delay < 0 ? 1 : 0;
    if (open != null) {
      open.of(direction).addPrecisely(delay, step, reordered);
      periodOf(flow, open).add(delay, step, reordered, flowRoom);
    }
    if (keepsTimeline) {
      timeline.at(nowNanos, direction).add(delay, step, reordered, Timeline.ROOM);
    }
    if (++sinceThinning == MAX_KEPT / 2) {
      thin();
    }
  }

  void lost(Flow flow, Direction direction) {
    flow.direction = direction;
    flow.total.lost++;
    whole.of(direction).lost++;
    if (open != null) {
      open.of(direction).lost++;
      periodOf(flow, open).lost++;
    }
    if (keepsTimeline) {
      timeline.at(nowNanos, direction).lost++;
    }
  }

  void endPeriod() {
    Period ended = open;
    open = null;
    for (Direction direction : Direction.values()) {
      if (ended != null || intervalNanos == 0) {
        latest.put(direction, (ended == null ? whole : ended).of(direction).statistics());
      }
    }
    if (ended != null) {
      sink.accept(ended);
      ended.flows().forEach(flow -> flow.period = null);
    }
  }

  private static Tally periodOf(Flow flow, Period period) {
    if (flow.period == null) {
      flow.period = new Tally();
      period.flows().add(flow);
    }
    return flow.period;
  }

  private void thin() {
    sinceThinning = 0;
    sparedAbove = flows.weightAt(SPARED_FLOWS);
    List<Flow> lesser = flows.all().stream().filter(flow -> flow.weight <= sparedAbove).toList();
    while (room > LEAST_ROOM
        && lesser.stream().mapToLong(flow -> Math.min(room, flow.total.size())).sum() > MAX_KEPT) {
      room /= 2;
    }
    lesser.forEach(flow -> flow.total.thin(room));
  }
}
