package dev.flowfold.collector;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Records that came before their definitions, and Data Sets that came before their templates. They
 * leave when what they wait for arrives, or else oldest first.
 */
final class Waiting {
  private static final int OVERHEAD = 192;
  private static final int MAX_CHANGES = 16 * 1024;

  /** Each try unfolds the record from its beginning. */
  private static final int MAX_TRIES = 64;

  /** What is awaited. It is comparable so that colliding keys cost the hash map little. */
  record Key(int domain, boolean template, long id) implements Comparable<Key> {
    @Override
    public int compareTo(Key other) {
      return id != other.id ? Long.compare(id, other.id) : Integer.compare(domain, other.domain);
    }
  }

  /** A record and its template, or a whole set and none. */
  static final class Held {
    final Key key;
    final @Nullable ReceivedTemplate template;
    final byte[] data;
    final long exportTimeSeconds;
    final long sinceNanos;

    /** How many ids had changed their meaning when it came. */
    long changesBefore;

    int tries;

    Held(
        Key key,
        @Nullable ReceivedTemplate template,
        byte[] data,
        long exportTimeSeconds,
        long sinceNanos) {
      this.key = key;
      this.template = template;
      this.data = data;
      this.exportTimeSeconds = exportTimeSeconds;
      this.sinceNanos = sinceNanos;
    }
  }

  private final Set<Held> byAge = new LinkedHashSet<>();
  private final Map<Key, Deque<Held>> byKey = new HashMap<>();
  private final Map<Key, Long> changes = new HashMap<>();
  private final MemoryPool.Quota quota;
  private final Consumer<Held> giveUp;
  private long changeCount;

  Waiting(MemoryPool.Quota quota, Consumer<Held> giveUp) {
    this.quota = quota;
    this.giveUp = giveUp;
  }

  boolean isEmpty() {
    return byAge.isEmpty();
  }

  /** Notes that an id was withdrawn or replaced, which the records now waiting must not see. */
  void changed(int domain, long id) {
    while (changes.size() >= MAX_CHANGES && dropOldest()) {
      // Nothing may wait longer than the changes can be remembered.
    }
    if (isEmpty()) {
      changes.clear();
    } else {
      changes.put(new Key(domain, false, id), ++changeCount);
    }
  }

  boolean hasChangedSince(Held held, long id) {
    return changes.getOrDefault(new Key(held.key.domain, false, id), 0L) > held.changesBefore;
  }

  /** Adds what has just come. */
  void add(Held held) {
    held.changesBefore = changeCount;
    keep(held);
  }

  /** Adds what was taken, and turns out to wait for something else as well. */
  void addAgain(Held taken, Key key) {
    Held held =
        new Held(key, taken.template, taken.data, taken.exportTimeSeconds, taken.sinceNanos);
    held.changesBefore = taken.changesBefore;
    held.tries = taken.tries + 1;
    if (held.tries < MAX_TRIES) {
      keep(held);
    } else {
      giveUp.accept(held);
    }
  }

  private void keep(Held held) {
    while (byAge.size() >= Limits.MAX_HELD || !quota.tryTake(footprint(held))) {
      if (!dropOldest()) {
        giveUp.accept(held);
        return;
      }
    }
    if (held.template != null) {
      held.template.holders++;
    }
    byAge.add(held);
    byKey.computeIfAbsent(held.key, key -> new ArrayDeque<>(2)).add(held);
  }

  /** Removes and returns what waits for that key. */
  Collection<Held> take(Key key) {
    Deque<Held> taken = byKey.remove(key);
    if (taken == null) {
      return List.of();
    }
    taken.forEach(this::release);
    return taken;
  }

  /** Gives up on the one that has waited longest; false if none waits. */
  boolean dropOldest() {
    if (byAge.isEmpty()) {
      return false;
    }
    Held oldest = byAge.iterator().next();
    Deque<Held> others = requireNonNull(byKey.get(oldest.key));
    others.removeFirst();
    if (others.isEmpty()) {
      byKey.remove(oldest.key);
    }
    release(oldest);
    giveUp.accept(oldest);
    return true;
  }

  void dropOlderThan(long nanos) {
    while (!byAge.isEmpty() && byAge.iterator().next().sinceNanos - nanos < 0) {
      dropOldest();
    }
  }

  void dropDomain(int domain) {
    for (Key key : List.copyOf(byKey.keySet())) {
      if (key.domain == domain) {
        take(key).forEach(giveUp);
      }
    }
  }

  private void release(Held held) {
    byAge.remove(held);
    if (held.template != null) {
      held.template.holders--;
    }
    quota.adjust(-footprint(held));
  }

  /** The first to hold a template pays for it, since it may be withdrawn meanwhile. */
  private static int footprint(Held held) {
    ReceivedTemplate template = held.template;
    return OVERHEAD
        + held.data.length
        + (template == null || template.holders > 0 ? 0 : template.layout.footprint());
  }
}
