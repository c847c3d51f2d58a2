package dev.flowfold.fold;

import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.ReducedSize;
import dev.flowfold.ipfix.Template;
import java.util.Arrays;
import java.util.function.LongPredicate;

/**
 * Turns one received record at a time into its plain form: ids are expanded where they stand, to
 * any permitted depth, and integers get their full width. Ids are resolved at each use, so the
 * order in which cascaded definitions arrive does not matter.
 */
public final class Unfolder {
  /** How many definitions may lie inside one another. */
  public static final int MAX_DEPTH = 16;

  /** How many fields and ids a record may have once all its definitions are counted in. */
  static final int MAX_FIELDS = 4096;

  /** What became of a record. Other than for {@code UNFOLDED}, see {@link #culprit}. */
  public enum Outcome {
    UNFOLDED,
    UNDEFINED,
    WITHDRAWN,
    EXPIRED,
    CIRCULAR,
    TOO_LARGE
  }

  private final long[] path = new long[MAX_DEPTH];
  private final Expansions expansions = new Expansions();
  private CommonProperties definitions = new CommonProperties();
  private byte[] record = new byte[256];
  private int length;
  private int fields;
  private long[] expanded = new long[8];
  private int expandedCount;
  private long culprit;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private int fetched;

  /** Unfolds the whole record at {@code offset}; the result stands until the next call. */
  public Outcome unfold(WireLayout layout, byte[] data, int offset, CommonProperties known) {
    begin(layout, known);
    return expand(layout, data, offset, 0);
  }

  /**
   * Brings the definitions of a set's records into the processor's cache, so that the misses
   * overlap.
   */
  public void fetch(WireLayout layout, byte[] data, int from, int to, CommonProperties known) {
    int stride = layout.template().minimumLength();
    int offset = 0;
    int sum = 0;
    for (int i = 0;
        layout.template().isFixed() && i < layout.steps.length;
        offset += layout.steps[i++].length()) {
      WireLayout.Step step = layout.steps[i];
      for (int at = from;
          step.action() == WireLayout.Action.EXPAND && at + stride <= to;
          at += stride) {
        sum += known.dense.fetch(Octets.unsigned(data, at + offset, step.length()));
      }
    }
    fetched = sum;
  }

  /** Whether a defined id leads back to itself (RFC 5473 section 7.2). */
  public boolean isCircular(long id, WireLayout layout, CommonProperties known) {
    begin(layout, known);
    return expandId(id, 0) == Outcome.CIRCULAR && culprit == id;
  }

  /** The plain record, from index 0 to {@link #length}. */
  public byte[] record() {
    return record;
  }

  public int length() {
    return length;
  }

  /** The plain record's template; equal ones are mostly the same instance. */
  public Template template() {
    return expansions.template();
  }

  /** Whether any id that was expanded passes a test. */
  public boolean expandedAny(LongPredicate test) {
    return Arrays.stream(expanded, 0, expandedCount).anyMatch(test);
  }

  /** The id at which unfolding failed. */
  public long culprit() {
    return culprit;
  }

  private void begin(WireLayout layout, CommonProperties known) {
    definitions = known;
    length = 0;
    fields = 0;
    expandedCount = 0;
    expansions.begin(layout);
  }

  private Outcome expand(WireLayout layout, byte[] data, int offset, int depth) {
    Template template = layout.template();
    fields += template.fieldCount();
    if (fields > MAX_FIELDS) {
      return Outcome.TOO_LARGE;
    }
    int at = offset;
    for (WireLayout.Step step : layout.steps) {
      boolean variable = step.length() == Field.VARIABLE;
      int end = variable ? template.fieldEnd(data, at, step.field()) : at + step.length();
      if (step.action() == WireLayout.Action.EXPAND) {
        int id = variable ? template.valueStart(data, at, step.field()) : at;
        Outcome outcome = expandId(Octets.unsigned(data, id, end - id), depth);
        if (outcome != Outcome.UNFOLDED) {
          return outcome;
        }
      } else if (!append(step, data, at, end - at, variable ? end - at : step.plainLength())) {
        return Outcome.TOO_LARGE;
      }
      at = end;
    }
    return Outcome.UNFOLDED;
  }

  private Outcome expandId(long id, int depth) {
    culprit = id;
    for (int i = 0; i < depth; i++) {
      if (path[i] == id) {
        return Outcome.CIRCULAR;
      }
    }
    if (depth == MAX_DEPTH) {
      return Outcome.TOO_LARGE;
    }
    WireLayout layout = definitions.dense.layout(id);
    if (layout != null) {
      return enter(id, layout, definitions.dense.contents(), DenseDefinitions.offset(id), depth);
    }
    CommonProperties.Entry entry = definitions.find(id);
    if (entry == null) {
      return Outcome.UNDEFINED;
    }
    if (entry.layout == null) {
      return entry.state == CommonProperties.State.EXPIRED ? Outcome.EXPIRED : Outcome.WITHDRAWN;
    }
    return enter(id, entry.layout, entry.content, 0, depth);
  }

  private Outcome enter(long id, WireLayout layout, byte[] content, int offset, int depth) {
    path[depth] = id;
    if (expandedCount == expanded.length) {
      expanded = Arrays.copyOf(expanded, 2 * expandedCount);
    }
    expanded[expandedCount++] = id;
    expansions.enter(layout);
    return expand(layout, content, offset, depth + 1);
  }

  private boolean append(WireLayout.Step step, byte[] data, int from, int octets, int plainOctets) {
    int end = length + plainOctets;
    if (end > Message.MAX_RECORD_LENGTH) {
      return false;
    }
    if (end + Long.BYTES > record.length) {
      record = Arrays.copyOf(record, 2 * end);
    }
    if (step.action() == WireLayout.Action.WIDEN) {
      ReducedSize.resize(step.type(), data, from, octets, record, length, plainOctets);
    } else if (plainOctets <= Long.BYTES) {
      Octets.append(record, length, plainOctets, Octets.unsigned(data, from, octets));
    } else {
      System.arraycopy(data, from, record, length, octets);
    }
    length = end;
    return true;
  }
}
