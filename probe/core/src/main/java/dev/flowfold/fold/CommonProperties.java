package dev.flowfold.fold;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** The definitions that a collector holds for one Observation Domain of one Transport Session. */
public final class CommonProperties {
  /**
   * Ids are remembered as withdrawn or expired until there are this many; then all are forgotten.
   */
  static final int MAX_DEPARTED = 1 << 17;

  private static final int ENTRY_FOOTPRINT = 96;

  /** What a definition did to the table. */
  public enum Change {
    ADDED,
    REPEATED,
    REPLACED
  }

  enum State {
    DEFINED,
    WITHDRAWN,
    EXPIRED
  }

  /** A definition as received, without its id; or the memory of one. */
  static final class Entry {
    static final Entry WITHDRAWN = new Entry(State.WITHDRAWN, 0, null, new byte[0], 0);
    static final Entry EXPIRED = new Entry(State.EXPIRED, 0, null, new byte[0], 0);

    final State state;
    final long id;
    final @Nullable WireLayout layout;
    final byte[] content;
    long receivedNanos;

    Entry(State state, long id, @Nullable WireLayout layout, byte[] content, long receivedNanos) {
      this.state = state;
      this.id = id;
      this.layout = layout;
      this.content = content;
      this.receivedNanos = receivedNanos;
    }
  }

  final DenseDefinitions dense = new DenseDefinitions();
  private final Long2ObjectHashMap<Entry> entries = new Long2ObjectHashMap<>();
  private final long salt = ThreadLocalRandom.current().nextLong();
  private int defined;
  private long contentFootprint;

  public boolean isDefined(long id) {
    Entry entry = find(id);
    return entry != null && entry.state == State.DEFINED;
  }

  /** The number of ids now defined. */
  public int size() {
    return defined;
  }

  /** Roughly the memory that the table takes. */
  public long footprint() {
    return contentFootprint
        + (long) ENTRY_FOOTPRINT * defined
        + 32L * entries.size()
        + dense.footprint();
  }

  /** Stores the definition that is the record from {@code from} to {@code to}. */
  public Change define(long id, WireLayout layout, byte[] data, int from, int to, long nowNanos) {
    int content = layout.template().fieldEnd(data, from, 0);
    Entry old = find(id);
    if (old != null
        && old.layout != null
        && old.layout.template().equals(layout.template())
        && Arrays.equals(old.content, 0, old.content.length, data, content, to)) {
      old.receivedNanos = nowNanos;
      return Change.REPEATED;
    }
    boolean replaces = release(old);
    Entry entry =
        new Entry(State.DEFINED, id, layout, Arrays.copyOfRange(data, content, to), nowNanos);
    entries.put(key(id), entry);
    if (dense.growFor(++defined)) {
      entries.values().forEach(this::copy);
    }
    copy(entry);
    contentFootprint += to - content + (layout.definitions++ == 0 ? layout.footprint() : 0);
    return replaces ? Change.REPLACED : Change.ADDED;
  }

  /** Returns whether the id was defined. */
  public boolean withdraw(long id) {
    if (!release(find(id))) {
      return false;
    }
    entries.put(key(id), Entry.WITHDRAWN);
    if (entries.size() - defined > MAX_DEPARTED) {
      forgetDeparted();
    }
    return true;
  }

  /** Removes every trace of an id. */
  public void forget(long id) {
    release(entries.remove(key(id)));
  }

  /** Expires the definitions last received before that time, and returns how many there were. */
  public int expire(long beforeNanos) {
    int before = defined;
    entries.replaceAllLong(
        (key, entry) ->
            entry.receivedNanos - beforeNanos < 0 && release(entry) ? Entry.EXPIRED : entry);
    if (entries.size() - defined > MAX_DEPARTED) {
      forgetDeparted();
    }
    return before - defined;
  }

  @Nullable Entry find(long id) {
    return entries.get(key(id));
  }

  private void copy(Entry entry) {
    if (entry.layout != null) {
      dense.put(entry.id, entry.layout, entry.content);
    }
  }

  private void forgetDeparted() {
    entries.values().removeIf(entry -> entry.state != State.DEFINED);
  }

  private boolean release(@Nullable Entry entry) {
    if (entry == null || entry.layout == null) {
      return false;
    }
    defined--;
    dense.remove(entry.id);
    contentFootprint -=
        entry.content.length + (--entry.layout.definitions == 0 ? entry.layout.footprint() : 0);
    return true;
  }

  /** One-to-one and secret, so that a peer cannot choose ids that collide. */
  private long key(long id) {
    return Hashes.mix(id ^ salt);
  }
}
