package dev.flowfold.delay;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.OwnElement;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.Times;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Semaphore;
import java.util.function.LongSupplier;

/**
 * One observation point. A thread of its own gives it that point's records, {@link #tick}s it if
 * they come live, and {@link #end}s it; any thread may read its counts.
 */
public final class Point implements BatchSink {
  /** How long live reports wait for those that folding has put behind them. */
  static final Duration HOLD = Duration.ofSeconds(1);

  private static final int IGNORED_PACKET_TOTAL_COUNT = 164;
  private static final int NOT_SENT_FLOW_TOTAL_COUNT = 166;
  private static final int TOTAL_LENGTH_IPV4 = 190;

  /** Where a template has what is wanted; -1 for what it lacks. */
  private record Layout(int time, DataType timeType, int digest, int length, FlowWords flow) {
    static Layout of(Template template) {
      int time = Times.observationTimeOf(template);
      return new Layout(
          time,
          time < 0 ? DataType.OCTET_ARRAY : template.field(time).element().type(),
          template.indexOf(Iana.DIGEST_HASH_VALUE),
          template.indexOf(
              template.has(Iana.IP_TOTAL_LENGTH) ? Iana.IP_TOTAL_LENGTH : TOTAL_LENGTH_IPV4),
          new FlowWords(template));
    }
  }

  /** The newest report's time, at some moment by this machine's clock. */
  private record Mark(long wallNanos, long newestNanos) {}

  /** A total of lost reports that an exporter declares from time to time. */
  private static final class Declared {
    long count;
    long sinceNanos;
  }

  final Handover handover;
  final Gaps gaps = new Gaps();
  final Traits traits = new Traits();
  final boolean live;

  /** The time in which it is known to have been observing. */
  volatile long firstNanos = Long.MAX_VALUE;

  volatile long lastNanos = Long.MIN_VALUE;
  volatile long heardWallNanos = System.nanoTime();

  private final Derived<Template, Layout> layouts = new Derived<>(Layout::of);
  private final Sorter sorter;
  private final Deque<Mark> marks = new ArrayDeque<>();
  private final Declared ignored = new Declared();
  private final Declared notSent = new Declared();
  private final String letter;
  private final String name;
  private final long offsetNanos;
  private LongSupplier lostRecords = () -> 0;
  private LongSupplier beginnings = () -> 0;
  private long beginningsBefore;

  /**
   * The time between the last two sessions, and the report up to which its end may yet move back.
   */
  private long absentFromNanos;

  private long absentToNanos;
  private long absenceOpenUntil;
  private long lostBefore;
  private long oldestNanos = Long.MAX_VALUE;
  private long newestNanos = Long.MIN_VALUE;
  private long previousNanos;
  private long disorderNanos;
  private long reports;
  private long otherRecords;

  Point(String letter, Correlator.Source source, Room room, Semaphore news) {
    this.sorter = new Sorter(room);
    this.letter = letter;
    this.name = source.name();
    this.live = source.live();
    this.offsetNanos = source.offset().toNanos();
    this.handover = new Handover(live, room, news);
  }

  /**
   * Gives it running counts: of records that were lost on their way here, and of sessions begun.
   */
  public void watch(LongSupplier lost, LongSupplier begun) {
    lostRecords = lost;
    beginnings = begun;
  }

  /** A, B, and so on along the path. */
  public String letter() {
    return letter;
  }

  public String name() {
    return name;
  }

  public long reports() {
    return reports;
  }

  /** Data records with no digest or no observation time. */
  public long otherRecords() {
    return otherRecords;
  }

  /** Reports that sequence numbers or the exporter itself show to be missing. */
  public long missingReports() {
    return gaps.missing();
  }

  @Override
  public void accept(Batch batch) {
    heardWallNanos = System.nanoTime();
    if (beginnings.getAsLong() != beginningsBefore) {
      beginningsBefore = beginnings.getAsLong();
      absentFromNanos = newestNanos;
      absentToNanos = Long.MAX_VALUE;
      absenceOpenUntil = newestNanos == Long.MIN_VALUE ? 0 : reports + sorter.held;
    }
    Layout layout = layouts.of(batch.template());
    if (batch.template().isOptions()) {
      readOptions(batch);
    } else if (layout.time < 0 || layout.digest < 0) {
      otherRecords += batch.count();
    } else {
      noteLosses(time(layout, batch, 0));
      traits.tickNanos = Math.max(Times.unitNanos(layout.timeType), traits.tickNanos);
      for (int at = 0; at < batch.length(); at = batch.next(at)) {
        read(layout, batch, at);
        if (sorter.isFull()) {
          release(Long.MIN_VALUE);
        }
      }
    }
  }

  /** Releases what has been held for long enough. Call it several times a second. */
  public void tick() {
    long now = System.nanoTime();
    if (marks.isEmpty() || marks.getLast().newestNanos != newestNanos) {
      marks.addLast(new Mark(now, newestNanos));
    }
    long until = Long.MIN_VALUE;
    while (!marks.isEmpty() && now - marks.getFirst().wallNanos >= HOLD.toNanos()) {
      until = marks.removeFirst().newestNanos;
    }
    if (until != Long.MIN_VALUE) {
      release(until);
    }
  }

  public void end() {
    noteLosses(previousNanos);
    release(Long.MAX_VALUE);
  }

  private void read(Layout layout, Batch batch, int record) {
    long time = time(layout, batch, record);
    int at = sorter.claim(time);
    long[] words = sorter.rows.words;
    words[at + Sightings.DIGEST] = batch.template().unsigned(batch.data(), record, layout.digest);
    words[at + Sightings.LENGTH] =
        layout.length < 0
            ? 0
            : batch.template().unsigned(batch.data(), record, layout.length) & Integer.MAX_VALUE;
    layout.flow.read(batch.data(), record, words, at + Sightings.FLOW);
    traits.note(words, at);
    observing(time, time);
    disorderNanos = Math.max(disorderNanos, newestNanos - time);
    previousNanos = time;
    reports++;
  }

  private long time(Layout layout, Batch batch, int record) {
    return corrected(
        Times.epochNanos(
            layout.timeType, batch.template().unsigned(batch.data(), record, layout.time)));
  }

  private long corrected(long nanos) {
    return Math.max(0, Math.min(Times.LATEST_NANOS, nanos - offsetNanos));
  }

  private void observing(long fromNanos, long toNanos) {
    if (reports < absenceOpenUntil && fromNanos < absentToNanos) {
      absentToNanos = fromNanos;
      gaps.absent(absentFromNanos, absentToNanos);
    }
    oldestNanos = Math.min(oldestNanos, fromNanos);
    newestNanos = Math.max(newestNanos, toNanos);
  }

  private void noteLosses(long nextNanos) {
    long lost = lostRecords.getAsLong();
    if (lost != lostBefore) {
      gaps.note(lost - lostBefore, reports == 0 ? nextNanos : previousNanos, nextNanos);
      lostBefore = lost;
    }
  }

  /** A meter's statistics show that it is observing, although it may see nothing. */
  private void readOptions(Batch batch) {
    traits.noteOptions(batch);
    if (batch.template().has(IGNORED_PACKET_TOTAL_COUNT)) {
      // An Export Time is good only to a second.
      long time = corrected(batch.exportTimeSeconds() * Times.NANOS_PER_SECOND);
      observing(time + Times.NANOS_PER_SECOND, time - Times.NANOS_PER_SECOND);
    }
    // The books of flow selection count what was left out on purpose, which hides no loss.
    if (batch.template().indexOf(OwnElement.OBSERVED_PACKETS.element()) < 0) {
      declare(ignored, batch, IGNORED_PACKET_TOTAL_COUNT);
      declare(notSent, batch, NOT_SENT_FLOW_TOTAL_COUNT);
    }
  }

  private void declare(Declared declared, Batch batch, int element) {
    int index = batch.template().indexOf(element);
    if (index >= 0) {
      long count = batch.template().unsigned(batch.data(), 0, index);
      long now = Math.max(0, newestNanos);
      if (count > declared.count) {
        gaps.note(count - declared.count, declared.sinceNanos, now + 2 * Times.NANOS_PER_SECOND);
      }
      declared.count = count;
      declared.sinceNanos = now;
    }
  }

  private void release(long untilNanos) {
    firstNanos = oldestNanos;
    lastNanos = newestNanos;
    gaps.publish(disorderNanos);
    sorter.release(untilNanos, handover);
    handover.publish(untilNanos);
  }
}
