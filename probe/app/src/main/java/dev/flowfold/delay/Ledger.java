package dev.flowfold.delay;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A leg's counts: for the whole run, for the interval that is open, and over time. */
public final class Ledger {
  private final long seed = ThreadLocalRandom.current().nextLong();
  private final Period whole;
  private final FlowTable openFlows;
  private final Timeline timeline = new Timeline();
  private final Map<Direction, Tally.Statistics> latest = new ConcurrentHashMap<>();
  private final boolean keepsTimeline;
  private final long intervalNanos;
  private final Consumer<Period> sink;
  private @Nullable Period open;
  private long negativeDelays;
  private long nowNanos;

  /** The sink gets each interval as it ends, and must not keep it. */
  Ledger(Room room, DelayOptions options, Consumer<Period> sink) {
    this.whole = new Period(new FlowTable(seed, room), true);
    this.openFlows = new FlowTable(seed, room);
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

  /** The time of the latest packet counted. */
  long nowNanos() {
    return nowNanos;
  }

  long negativeDelays() {
    return negativeDelays;
  }

  /** Tells the time of the packet that is counted next. One that is late counts where it comes. */
  void advance(long nanos) {
    nowNanos = Math.max(nowNanos, nanos);
    whole.startNanos = Math.min(whole.startNanos, nanos);
    whole.endNanos = nowNanos;
    if (intervalNanos > 0 && (open == null || nowNanos >= open.endNanos || openFlows.isFull())) {
      endPeriod();
      open = new Period(openFlows, false);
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

  /** The hash is that of the flow in the whole period's table. */
  void paired(Outcome packet, int hash, Direction direction, boolean reordered) {
    long delay = direction.sign * packet.delayNanos;
    long step = whole.flows.paired(packet.words, packet.flowAt, hash, direction, delay, reordered);
    whole.of(direction).addPrecisely(delay, step, reordered);
    negativeDelays += delay < 0 ? 1 : 0;
    if (open != null) {
      open.of(direction).addPrecisely(delay, step, reordered);
      openFlows.paired(packet.words, packet.flowAt, hash, direction, delay, reordered);
    }
    if (keepsTimeline) {
      timeline.at(nowNanos, direction).add(delay, step, reordered, Timeline.ROOM);
    }
  }

  void lost(Outcome packet, int hash, Direction direction) {
    whole.flows.lost(packet.words, packet.flowAt, hash, direction);
    whole.of(direction).lost++;
    if (open != null) {
      open.of(direction).lost++;
      openFlows.lost(packet.words, packet.flowAt, hash, direction);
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
      openFlows.clear();
    }
  }
}
