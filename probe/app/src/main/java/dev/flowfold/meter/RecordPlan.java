package dev.flowfold.meter;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.NtpTime;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.Times;
import java.util.ArrayList;
import java.util.List;

/** A choice of fields, compiled for one kind of packet into the steps that write its record. */
final class RecordPlan {
  private static final long NANOS_PER_MILLI = Times.NANOS_PER_MILLI;

  private enum Form {
    BITS,
    SECONDS,
    MILLISECONDS,
    MICROSECONDS,
    NANOSECONDS,
    DURATION
  }

  private record Step(Form form, int word, int shift, long mask, int length) {}

  private final Template template;
  private final Step[] steps;

  private final int length;

  /** The kind is one of {@link Words#KINDS}. The caller writes the fields of the tail. */
  RecordPlan(List<MeterField> chosen, List<Field> tail, int kind) {
    long network = (long) kind << Words.KIND_SHIFT;
    List<Field> fields = new ArrayList<>();
    List<Step> compiled = new ArrayList<>();
    for (MeterField each : chosen) {
      if ((each.condition() & ~network) == 0) {
        Field full = Field.of(each.element(network));
        Field field =
            full.isVariable()
                ? new Field(full.element(), Long.bitCount(each.mask) / Byte.SIZE)
                : full;
        fields.add(field);
        if (field.length() > Long.BYTES) {
          compiled.add(new Step(Form.BITS, each.word - 1, 0, -1, Long.BYTES));
        }
        Form form = each == MeterField.DURATION_MILLISECONDS ? Form.DURATION : form(field);
        compiled.add(
            new Step(form, each.word, each.shift, each.mask, Math.min(field.length(), Long.BYTES)));
      }
    }
    length = new Template(0, fields).minimumLength();
    fields.addAll(tail);
    template = new Template(0, fields);
    steps = compiled.toArray(new Step[0]);
  }

  Template template() {
    return template;
  }

  /** Adds a record with room for a tail of that length at its end. */
  void write(long[] words, int offset, int tailLength, Batch batch) {
    int at = batch.claim(length + tailLength);
    byte[] data = batch.data();
    for (Step step : steps) {
      long value = words[offset + step.word] >>> step.shift & step.mask;
      if (step.form != Form.BITS) {
        value = time(step.form, value, words[offset + Words.START]);
      }
      Octets.append(data, at, step.length, value);
      at += step.length;
    }
  }

  private static long time(Form form, long nanos, long startNanos) {
    return switch (form) {
      case SECONDS -> nanos / (1000 * NANOS_PER_MILLI);
      case MILLISECONDS -> nanos / NANOS_PER_MILLI;
      case MICROSECONDS -> NtpTime.fromEpochMicros(nanos / 1000);
      case NANOSECONDS -> NtpTime.fromEpochNanos(nanos);
      case DURATION ->
          Math.min(nanos / NANOS_PER_MILLI - startNanos / NANOS_PER_MILLI, 0xFFFF_FFFFL);
      case BITS -> nanos;
    };
  }

  private static Form form(Field field) {
    return switch (field.element().type()) {
      case DATE_TIME_SECONDS -> Form.SECONDS;
      case DATE_TIME_MILLISECONDS -> Form.MILLISECONDS;
      case DATE_TIME_MICROSECONDS -> Form.MICROSECONDS;
      case DATE_TIME_NANOSECONDS -> Form.NANOSECONDS;
      default -> Form.BITS;
    };
  }
}
