package dev.flowfold.delay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.NtpTime;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.OwnElement;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.Times;
import dev.flowfold.ipfix.VariableLength;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes findings as records. The flow's fields come first and together, so that folding puts them
 * behind one commonPropertiesId, as RFC 5473 appendix A.2 has it.
 */
public final class DelayRecords implements Findings {
  /** Which records to write. */
  public enum Kind {
    /** One for each pair: its id, the reference time and the delay. */
    PAIRS,
    /** One for each packet, with its length and fate; a delay that is not known has no octets. */
    PACKETS,
    /** One for each flow and interval, in the elements of RFC 9951. */
    FLOWS
  }

  private static final long MOST_MICROS = 0xFFFF_FFFFL;

  private final @Nullable Series[] series = new Series[2 * FlowWords.KINDS];
  private final Map<Fate, byte[]> fates = new EnumMap<>(Fate.class);
  private final Batch batch = Batch.blank();
  private final Kind kind;
  private final boolean namesLegs;
  private final int domain;
  private final BatchSink sink;

  public DelayRecords(Kind kind, boolean namesLegs, int domain, BatchSink sink) {
    this.kind = kind;
    this.namesLegs = namesLegs;
    this.domain = domain;
    this.sink = sink;
    for (Fate fate : Fate.values()) {
      fates.put(fate, fate.toString().getBytes(UTF_8));
    }
  }

  @Override
  public void packet(Outcome outcome) {
    boolean paired = outcome.fate == Fate.PAIRED;
    if (kind == Kind.FLOWS || (kind == Kind.PAIRS && !paired)) {
      return;
    }
    byte[] fate = requireNonNull(fates.get(outcome.fate));
    int at =
        begin(
            outcome.words,
            outcome.flowAt,
            outcome.leg,
            paired,
            kind == Kind.PACKETS ? fate.length : 0,
            outcome.timeNanos);
    at = put(at, Long.BYTES, outcome.digest);
    at = put(at, Long.BYTES, NtpTime.fromEpochNanos(outcome.timeNanos));
    at = put(at, paired ? Long.BYTES : 0, outcome.delayNanos);
    if (kind == Kind.PACKETS) {
      VariableLength.put(batch.data(), put(at, Long.BYTES, outcome.length), fate);
    }
  }

  /** The elements are unsigned, so a delay that the clocks make negative goes out as 0. */
  @Override
  public void period(Leg leg, Period period) {
    if (kind != Kind.FLOWS) {
      return;
    }
    period
        .flows
        .all()
        .forEach(
            flow -> {
              Tally tally = flow.tally();
              int at = begin(flow.words, 0, leg.number(), tally.packets > 0, 0, period.endNanos);
              at = put(at, Long.BYTES, period.startNanos / Times.NANOS_PER_MILLI);
              at = put(at, Long.BYTES, period.endNanos / Times.NANOS_PER_MILLI);
              at = put(at, Long.BYTES, tally.packets);
              at = put(at, Long.BYTES, tally.lost);
              at = put(at, Long.BYTES, 1);
              if (tally.packets == 0) {
                return;
              }
              at =
                  put(
                      at,
                      Integer.BYTES,
                      Math.min(MOST_MICROS, micros(tally.sum / (double) tally.packets)));
              at = put(at, Integer.BYTES, Math.min(MOST_MICROS, micros((double) tally.least)));
              at = put(at, Integer.BYTES, Math.min(MOST_MICROS, micros((double) tally.greatest)));
              put(at, Long.BYTES, micros(tally.sum));
            });
    flush();
  }

  public void flush() {
    if (!batch.isEmpty()) {
      sink.accept(batch);
      batch.clear();
    }
  }

  @SuppressWarnings("ReferenceEquality") // Each series is made once.
  private int begin(long[] words, int flowAt, int leg, boolean paired, int more, long timeNanos) {
    int flowKind = FlowWords.kind(words, flowAt);
    int index = 2 * flowKind + (paired ? 1 : 0);
    Series wanted = series[index];
    if (wanted == null) {
      wanted = Series.of(Origin.METER, domain, FlowWords.template(flowKind, fields(paired)));
      series[index] = wanted;
    }
    if (wanted != batch.series() || batch.isFull()) {
      flush();
      batch.reset(wanted);
    }
    batch.exportTimeSeconds(
        Math.max(batch.exportTimeSeconds(), (timeNanos - 1) / Times.NANOS_PER_SECOND + 1));
    int at = batch.claim(wanted.template().minimumLength() + more);
    return put(FlowWords.write(words, flowAt, batch.data(), at), namesLegs ? 1 : 0, leg);
  }

  private List<Field> fields(boolean paired) {
    List<Field> fields =
        new ArrayList<>(namesLegs ? List.of(Field.of(OwnElement.LEG.element())) : List.of());
    if (kind == Kind.FLOWS) {
      fields.addAll(
          Template.of(
                  "flowStartMilliseconds",
                  "flowEndMilliseconds",
                  "packetDeltaCount",
                  "droppedPacketDeltaCount",
                  "originalFlowsPresent")
              .fields());
      if (paired) {
        fields.addAll(
            Template.of(
                    "pathDelayMeanDeltaMicroseconds",
                    "pathDelayMinDeltaMicroseconds",
                    "pathDelayMaxDeltaMicroseconds",
                    "pathDelaySumDeltaMicroseconds")
                .fields());
      }
      return fields;
    }
    fields.addAll(Template.of("digestHashValue", "observationTimeNanoseconds").fields());
    fields.add(new Field(OwnElement.DELAY.element(), paired ? Long.BYTES : 0));
    if (kind == Kind.PACKETS) {
      Collections.addAll(fields, Field.of("ipTotalLength"), Field.of(OwnElement.FATE.element()));
    }
    return fields;
  }

  private int put(int at, int length, long value) {
    Octets.append(batch.data(), at, length, value);
    return at + length;
  }

  private static long micros(double nanos) {
    return Math.max(0, Math.round(nanos / 1000));
  }
}
