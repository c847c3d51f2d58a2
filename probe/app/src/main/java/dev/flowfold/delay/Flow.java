package dev.flowfold.delay;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import java.util.List;

/** One flow on one leg, as the leg's first point sees it, and its packets in some period. */
public final class Flow {
  final long[] words;
  private final Direction direction;
  private final Tally tally;

  Flow(long[] words, Direction direction, Tally tally) {
    this.words = words;
    this.direction = direction;
    this.tally = tally;
  }

  public Direction direction() {
    return direction;
  }

  public Tally tally() {
    return tally;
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
}
