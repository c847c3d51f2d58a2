package dev.flowfold.exporter;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.OwnElement;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives our own elements their enterprise number in the records that were made here, and describes
 * each before its first use (RFC 5610). One thread calls it.
 */
public final class TypeAnnouncer implements BatchSink {
  private record Subject(int domain, OwnElement element) {}

  private record Renumbered(Series series, List<Subject> subjects) {}

  private final Derived<Series, Renumbered> renumbered = new Derived<>(this::renumber);
  private final Map<Subject, Long> announcedSeconds = new HashMap<>();
  private final Batch out = Batch.blank();
  private final int enterprise;
  private final long repeatSeconds;
  private final BatchSink sink;

  /**
   * A lossy transport needs the descriptions repeated; for any other, give {@link Long#MAX_VALUE}.
   */
  public TypeAnnouncer(int enterprise, long repeatSeconds, BatchSink sink) {
    this.enterprise = enterprise;
    this.repeatSeconds = repeatSeconds;
    this.sink = sink;
  }

  @Override
  public void accept(Batch batch) {
    Renumbered own =
        batch.series().origin().equals(Origin.METER) ? renumbered.of(batch.series()) : null;
    if (own == null || own.subjects.isEmpty()) {
      sink.accept(batch);
      return;
    }
    long seconds = batch.exportTimeSeconds();
    for (Subject subject : own.subjects) {
      Long last = announcedSeconds.get(subject);
      if (last == null || seconds - last >= repeatSeconds) {
        announcedSeconds.put(subject, seconds);
        sink.accept(subject.element.typeRecord(enterprise).batch(subject.domain, seconds));
      }
    }
    out.copyFrom(batch, own.series);
    sink.accept(out);
  }

  private Renumbered renumber(Series series) {
    List<Subject> subjects = new ArrayList<>();
    List<Field> fields = new ArrayList<>();
    for (Field field : series.template().fields()) {
      OwnElement own = OwnElement.of(field.element());
      fields.add(own == null ? field : new Field(own.under(enterprise), field.length()));
      if (own != null) {
        subjects.add(new Subject(series.domain(), own));
      }
    }
    return new Renumbered(
        Series.of(
            Origin.METER, series.domain(), new Template(series.template().scopeCount(), fields)),
        subjects);
  }
}
