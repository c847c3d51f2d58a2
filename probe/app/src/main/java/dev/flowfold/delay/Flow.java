package dev.flowfold.delay;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One flow on one leg, as the leg's first point sees it. */
public final class Flow {
  final long[] words;
  final int hash;
  final Compass.@Nullable Conversation conversation;
  final int way;
  final Tally total = new Tally();
  @Nullable Tally period;
  Direction direction = Direction.ONWARD;

  /** For the {@link Compass}: how its hosts were last placed. */
  int placed;

  /** For {@link Flows}: its packets so far, and the round in which the last came. */
  long weight;

  int round;
  long lastDelay;

  // The latest time at each point, and that same packet's at the other.
  private long latestFirst;
  private long itsSecond;
  private long latestSecond;
  private long itsFirst;

  Flow(long[] source, int at, int hash, Compass compass) {
    this.words = Arrays.copyOfRange(source, at, at + FlowWords.COUNT);
    this.hash = hash;
    this.conversation = compass.conversationOf(source, at);
    this.way = Compass.wayOf(source, at);
  }

  public Direction direction() {
    return direction;
  }

  /** Its addresses, protocol and ports, as one record. */
  public Batch fields() {
    Batch batch =
        new Batch(
            Series.of(Origin.METER, 0, FlowWords.template(FlowWords.kind(words, 0), List.of())));
    batch.claim(batch.template().minimumLength());
    FlowWords.write(words, 0, batch.data(), 0);
    return batch;
  }

  /**
   * Whether a packet has changed places with one that was paired before it (RFC 4737 section 3.3).
   */
  boolean isReordered(long firstNanos, long secondNanos) {
    boolean reordered =
        (firstNanos < latestFirst && secondNanos > itsSecond)
            || (secondNanos < latestSecond && firstNanos > itsFirst);
    if (firstNanos > latestFirst) {
      latestFirst = firstNanos;
      itsSecond = secondNanos;
    }
    if (secondNanos > latestSecond) {
      latestSecond = secondNanos;
      itsFirst = firstNanos;
    }
    return reordered;
  }

  boolean is(long[] other, int at) {
    return ((words[0] ^ other[at])
            | (words[1] ^ other[at + 1])
            | (words[2] ^ other[at + 2])
            | (words[3] ^ other[at + 3])
            | ((words[FlowWords.TRANSPORT] ^ other[at + FlowWords.TRANSPORT]) & FlowWords.KEY_MASK))
        == 0;
  }
}
