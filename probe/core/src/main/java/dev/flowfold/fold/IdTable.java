package dev.flowfold.fold;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Template;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** The definitions of one Transport Session, found by value, and the ids that they have taken. */
final class IdTable {
  /** The most octets of values in the table, for each id that it may hold. */
  private static final int OCTETS_PER_ID = 256;

  private static final int MIN_OCTETS = 1 << 20;

  private static final int MANY_DOMAINS = 2048;

  private record Resting(int domain, int id, long untilNanos) {}

  private final int maxIds;
  private final long maxOctets;
  private final List<Definition> all = new ArrayList<>();
  private final Int2ObjectHashMap<IdSpace> spaces = new Int2ObjectHashMap<>();
  private final Deque<Resting> resting = new ArrayDeque<>();
  private final Deque<Definition> spare = new ArrayDeque<>();
  private final List<Definition> gone = new ArrayList<>();
  private @Nullable Definition[] buckets = new Definition[256];
  private long octets;

  IdTable(int maxIds) {
    this.maxIds = maxIds;
    this.maxOctets = Math.max(MIN_OCTETS, (long) maxIds * OCTETS_PER_ID);
  }

  /** The definitions, in an order that does not depend on their hashes. */
  List<Definition> all() {
    return all;
  }

  int maxIds() {
    return maxIds;
  }

  /** How many more definitions fit. */
  int room() {
    return octets >= maxOctets ? 0 : maxIds - all.size() - resting.size();
  }

  IdSpace space(int domain) {
    IdSpace space = spaces.get(domain);
    if (space == null) {
      space = new IdSpace();
      spaces.put(domain, space);
    }
    return space;
  }

  @Nullable Definition find(int domain, Template fields, long hash, byte[] data, int from, int to) {
    Definition found = buckets[(int) hash & (buckets.length - 1)];
    while (found != null
        && !(found.hash == hash
            && found.domain == domain
            && Arrays.equals(found.value, 0, found.valueLength, data, from, to)
            && found.fields.equals(fields))) {
      found = found.nextInBucket;
    }
    if (found != null) {
      // The next comparison is then one of identity.
      found.fields = fields;
    }
    return found;
  }

  /**
   * Reads what finding a hash would, so many steps deep, only to bring it into the processor's
   * cache: its bucket, the definition there, and that one's value or successor.
   */
  long fetch(long hash, int steps) {
    Definition first = buckets[(int) hash & (buckets.length - 1)];
    if (first == null || steps == 0) {
      return first == null ? 0 : 1;
    }
    Definition next = first.nextInBucket;
    return steps == 1
        ? first.domain + first.epoch + (next == null ? 0 : 1)
        : first.value.length + (next == null ? 0 : next.hash);
  }

  /** Gives a value the lowest free id of its domain. There must be {@link #room}. */
  Definition propose(int domain, Template fields, long hash, byte[] data, int from, int to) {
    Definition added = spare.isEmpty() ? new Definition(fields) : spare.removeLast();
    added.state = Definition.State.PROPOSED;
    added.domain = domain;
    added.id = space(domain).take(added);
    added.fields = fields;
    added.value(data, from, to);
    added.hash = hash;
    added.usesSinceSent = 0;
    added.indexInTable = all.size();
    all.add(added);
    octets += to - from;
    if (all.size() > buckets.length / 2) {
      buckets = new Definition[buckets.length * 4];
      for (Definition each : all) {
        link(each);
      }
    } else {
      link(added);
    }
    return added;
  }

  /** Removes a definition with no dependants, and frees its id. */
  void remove(Definition definition) {
    unlink(definition);
    space(definition.domain).free(definition.id);
  }

  /** Removes a definition with no dependants; its id stays taken until that time. */
  void retire(Definition definition, long untilNanos) {
    unlink(definition);
    resting.addLast(new Resting(definition.domain, definition.id, untilNanos));
  }

  /** Frees the ids that have rested long enough, and recycles what was removed. */
  void tidy(long nowNanos) {
    while (!resting.isEmpty() && nowNanos - resting.getFirst().untilNanos >= 0) {
      Resting rested = resting.removeFirst();
      space(rested.domain).free(rested.id);
    }
    for (Definition definition : gone) {
      spare.addLast(definition);
    }
    gone.clear();
    if (spaces.size() > MANY_DOMAINS) {
      spaces.values().removeIf(IdSpace::isEmpty);
    }
  }

  private void link(Definition definition) {
    int bucket = (int) definition.hash & (buckets.length - 1);
    definition.nextInBucket = buckets[bucket];
    buckets[bucket] = definition;
  }

  private void unlink(Definition definition) {
    int bucket = (int) definition.hash & (buckets.length - 1);
    Definition before = requireNonNull(buckets[bucket]);
    if (before == definition) {
      buckets[bucket] = definition.nextInBucket;
    } else {
      while (before.nextInBucket != definition) {
        before = requireNonNull(before.nextInBucket);
      }
      before.nextInBucket = definition.nextInBucket;
    }
    Definition last = all.remove(all.size() - 1);
    if (last != definition) {
      last.indexInTable = definition.indexInTable;
      all.set(last.indexInTable, last);
    }
    for (; definition.innerCount > 0; definition.innerCount--) {
      definition.inner[definition.innerCount - 1].dependants--;
    }
    octets -= definition.valueLength;
    definition.state = Definition.State.GONE;
    gone.add(definition);
  }
}
