package dev.flowfold.meter;

import dev.flowfold.capture.Frame;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.packet.Dissector;
import dev.flowfold.packet.Packet;
import dev.flowfold.packet.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * Meters frames into flows or packet reports. Its time is the frames' own. One thread calls it, and
 * is the one that its sink sees, with the sink's own lock held.
 */
public final class Meter {
  private static final long SWEEP_NANOS = 1_000_000;

  private final Dissector dissector = new Dissector();
  private final long[] words = new long[Words.LENGTH];
  private final MeterCounts counts;
  private final RecordBatches records;
  private final Recorder recorder;
  private final Fragments fragments;
  private final @Nullable Digest digest;
  private final @Nullable Selection selection;
  private final @Nullable Section section;
  private final int decapDepth;
  private final boolean further;
  private final boolean matchesDigest;
  private long sweptNanos;

  public Meter(MeterOptions options, BatchSink sink, MeterCounts counts) {
    this.counts = counts;
    decapDepth = options.decapDepth();
    further =
        decapDepth > 0
            || options.records().wordCount() > Words.FIRST_FURTHER
            || !options.selection().takesAll()
            || options.uses(MeterField.DIRECTION);
    RecordBatches batches = new RecordBatches(options, sink, counts);
    records = batches;
    recorder =
        options.records().kind().isPerPacket()
            ? packet -> batches.add(packet, 0, 1, packet[Words.OCTETS])
            : new FlowLookahead(new FlowCache(options, batches, counts));
    fragments = new Fragments(recorder, counts);
    digest = options.uses(MeterField.DIGEST) ? new Digest(options.digest(), counts) : null;
    section = options.records().section();
    boolean selects =
        !options.selection().takesAll()
            || options.records().uses(MeterField.SEQUENCE)
            || options.uses(MeterField.OBSERVED)
            || options.uses(MeterField.SELECTED)
            || section != null;
    selection = selects ? new Selection(options, words, counts) : null;
    matchesDigest = options.matchedFields().contains(MeterField.DIGEST);
  }

  public void accept(Frame frame) {
    if (Math.abs(frame.timeNanos() - sweptNanos) >= SWEEP_NANOS) {
      counts.tickNanos = Math.max(counts.tickNanos, frame.tickNanos());
      advance(frame.timeNanos());
    }
    Verdict verdict = dissector.dissect(frame);
    counts.count(verdict);
    if (verdict != Verdict.IP) {
      counts.ignoredOctets +=
          verdict == Verdict.TRUNCATED || verdict == Verdict.MALFORMED ? frame.wireLength() : 0;
      return;
    }
    Packet packet = decapDepth == 0 ? dissector.packet() : innermost(frame);
    load(frame, packet);
    if (selection != null) {
      select(selection, frame, packet);
      return;
    }
    if (digest != null) {
      words[Words.DIGEST] = digest.of(packet);
    }
    if (packet.fragmentOffset() != 0 || packet.moreFragments()) {
      fragments.observe(packet, words);
    } else {
      counts.metered(words);
      recorder.observe(words);
    }
  }

  private void select(Selection selectors, Frame frame, Packet packet) {
    if ((packet.fragmentOffset() != 0 || packet.moreFragments())
        && !fragments.complete(packet, words)) {
      return;
    }
    if (digest != null && matchesDigest) {
      words[Words.DIGEST] = digest.of(packet);
    }
    if (!selectors.selects(packet)) {
      counts.unselectedPackets++;
      return;
    }
    if (digest != null && !matchesDigest) {
      words[Words.DIGEST] = digest.of(packet);
    }
    if (section != null) {
      section.cut(frame, packet, records.tail());
    }
    counts.metered(words);
    recorder.observe(words);
  }

  private Packet innermost(Frame frame) {
    Dissector outer = dissector;
    for (int depth = 0; depth < decapDepth; depth++) {
      Dissector inner = outer.decapsulate();
      if (inner == null) {
        break;
      }
      if (outer.packet().moreFragments()) {
        load(frame, outer.packet());
        fragments.absorb(outer.packet(), words);
      }
      outer = inner;
    }
    return outer.packet();
  }

  private void load(Frame frame, Packet packet) {
    Words.load(packet, words);
    if (further) {
      Words.loadFurther(frame, packet, words);
    }
  }

  /** Moves the clock, and ends the flows whose time is up. */
  void advance(long nowNanos) {
    sweptNanos = nowNanos;
    records.advance(nowNanos);
    fragments.advance(nowNanos);
    recorder.advance(nowNanos);
  }

  /** Hands on the records made so far. */
  void flush() {
    records.flush();
  }

  /** Ends every flow, and hands on its record. */
  public void finish() {
    fragments.finish();
    recorder.finish();
    records.flush();
  }
}
