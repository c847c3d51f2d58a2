package dev.flowfold.fold;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The bounded look-ahead: plain records that wait to be written together. It is cut into segments,
 * inside which records may change places; an options record, a template change and a change of an
 * Export Time that records depend on each begin a new one.
 */
public final class Window {
  public static final int MAX_RECORDS = 1 << 16;
  static final int MAX_OCTETS = 4 << 20;

  /** The most fields in the templates of a window's records; as many more are remembered. */
  static final int MAX_FIELDS = 1 << 15;

  private static final int HISTORY_OCTETS = 12 << 20;

  /** Writes some rows of a lane, and notes each with {@link #written}. */
  interface LaneWriter {
    void write(Lane lane, int from, int to);
  }

  /** Rows that arrived together. */
  private record Span(
      Lane lane, int from, int to, long exportTimeSeconds, boolean exact, int segment) {}

  private final Map<Series, Lane> lanes = new LinkedHashMap<>(16, 0.75f, true);
  private final List<Lane> active = new ArrayList<>();
  private final List<Span> spans = new ArrayList<>();
  private final List<Lane> inSegment = new ArrayList<>();
  private final Bearings bearings = new Bearings();
  private final int maxRecords;
  private int knownFields;
  private int activeFields;
  private int records;
  private int octets;
  private int segment;
  private long segmentSeconds;
  private long exactSeconds = -1;
  private long latestSeconds;
  private int written;

  public Window(int maxRecords) {
    this.maxRecords = maxRecords;
  }

  public boolean isEmpty() {
    return records == 0;
  }

  public boolean isFull() {
    return records >= maxRecords || octets >= MAX_OCTETS || activeFields >= MAX_FIELDS;
  }

  /** Takes records of a batch from {@code offset} until it is full; returns where it stopped. */
  public int add(Batch batch, int offset) {
    Series series = batch.series();
    Lane lane = lanes.get(series);
    if (lane == null) {
      lane = new Lane(series);
      lanes.put(series, lane);
      knownFields += lane.weight();
    }
    if (lane.waiting() == 0) {
      active.add(lane);
      activeFields += lane.weight();
    }
    if (lane.isOrdered()) {
      bearings.learnFrom(batch);
    }
    long seconds = batch.exportTimeSeconds();
    boolean exact = bearings.needsExportTime(series);
    if (bearings.changesTemplate(series)
        || lane.isOrdered()
        || (!spans.isEmpty() && spans.get(spans.size() - 1).lane.isOrdered())
        || (exactSeconds >= 0 && (exact ? seconds != exactSeconds : seconds > exactSeconds))
        || (exact && seconds < latestSeconds)
        || (Math.abs(seconds - segmentSeconds) > RecordWriter.MAX_SHIFT_SECONDS
            && !series.origin().equals(Origin.METER))) {
      segment++;
      segmentSeconds = seconds;
      exactSeconds = -1;
      latestSeconds = 0;
    }
    exactSeconds = exact ? seconds : exactSeconds;
    latestSeconds = Math.max(latestSeconds, seconds);
    Rows rows = lane.rows;
    int from = rows.count();
    octets -= rows.footprint();
    int end = rows.add(batch.data(), offset, batch.length(), maxRecords - records);
    octets += rows.footprint();
    records += rows.count() - from;
    lane.added(from, segment);
    spans.add(new Span(lane, from, rows.count(), seconds, exact, segment));
    return end;
  }

  /**
   * Writes every record as it is, in the order of arrival, and with the Export Time it came with.
   */
  public void writePlain(RecordWriter writer) {
    written = 0;
    for (Span span : spans) {
      Series series = span.lane.series;
      Rows rows = span.lane.rows;
      writer.exportTime(span.exportTimeSeconds, !series.origin().equals(Origin.METER));
      pinNamed(series, writer, true);
      if (bearings.isDescribed(series)) {
        writer.pin(series.domain(), series.templateId(), series.template());
      }
      writer.select(series.domain(), series.template(), series.templateId());
      span.lane.written(span.from, span.to, written);
      written += span.to - span.from;
      int together = series.template().isFixed() ? span.to - span.from : 1;
      for (int row = span.from; row < span.to; row += together) {
        int start = rows.start(row, 0);
        writer.write(rows.data(), start, rows.end(row) - start, together);
      }
    }
  }

  /**
   * Hands back, in the order of arrival, all but the first {@code delivered} records written; and
   * returns the plain octets of those.
   */
  public long recall(long delivered, BatchSink sink) {
    long deliveredOctets = 0;
    for (Span span : spans) {
      Rows rows = span.lane.rows;
      Batch batch = new Batch(span.lane.series);
      batch.exportTimeSeconds(span.exportTimeSeconds);
      for (int row = span.from; row < span.to; row++) {
        int length = rows.end(row) - rows.start(row, 0);
        if (span.lane.placeOf(row) >= delivered) {
          batch.add(rows.data(), rows.start(row, 0), length);
        } else {
          deliveredOctets += length;
        }
      }
      if (!batch.isEmpty()) {
        sink.accept(batch);
      }
    }
    return deliveredOctets;
  }

  /** Makes way for the next window's records. */
  public void clear() {
    Iterator<Lane> stalest = lanes.values().iterator();
    while (knownFields > MAX_FIELDS) {
      knownFields -= stalest.next().weight();
      stalest.remove();
    }
    for (Lane lane : lanes.values()) {
      lane.clear(HISTORY_OCTETS / lanes.size());
    }
    active.clear();
    activeFields = 0;
    spans.clear();
    records = 0;
    octets = 0;
    segment = 0;
    exactSeconds = -1;
    latestSeconds = 0;
  }

  int records() {
    return records;
  }

  long firstExportTimeSeconds() {
    return spans.get(0).exportTimeSeconds;
  }

  /** The lanes that have records waiting, in the order in which they first had. */
  List<Lane> activeLanes() {
    for (Lane lane : active) {
      lane.described = bearings.isDescribed(lane.series);
    }
    return active;
  }

  /** Goes through the segments in order, and through each one's lanes, domain by domain. */
  void writeSegments(RecordWriter writer, LaneWriter laneWriter) {
    written = 0;
    for (int next = 0; next < spans.size(); ) {
      next = gatherSegment(next, writer);
      for (Lane lane : inSegment) {
        pinNamed(lane.series, writer, false);
        laneWriter.write(lane, lane.segmentFrom, lane.segmentTo);
        lane.segmentTo = 0;
      }
    }
  }

  void written(Lane lane, int row) {
    lane.written(row, written++);
  }

  private int gatherSegment(int first, RecordWriter writer) {
    inSegment.clear();
    long seconds = 0;
    boolean exact = false;
    int next = first;
    for (; next < spans.size() && spans.get(next).segment == spans.get(first).segment; next++) {
      Span span = spans.get(next);
      if (span.lane.segmentTo == 0) {
        span.lane.segmentFrom = span.from;
        inSegment.add(span.lane);
      }
      span.lane.segmentTo = span.to;
      if (span.exact || (!exact && span.exportTimeSeconds > seconds)) {
        seconds = span.exportTimeSeconds;
        exact = span.exact;
      }
    }
    inSegment.sort((a, b) -> Integer.compare(a.series.domain(), b.series.domain()));
    writer.exportTime(seconds, exact);
    return next;
  }

  /** The records inside a list stay as they are, so their templates must too. */
  private static void pinNamed(Series series, RecordWriter writer, boolean plain) {
    boolean widen = plain && !series.template().hasLists();
    for (Map.Entry<Integer, Template> named : series.namedTemplates().entrySet()) {
      Template template = named.getValue();
      writer.pin(series.domain(), named.getKey(), widen ? template.plain() : template);
    }
  }
}
