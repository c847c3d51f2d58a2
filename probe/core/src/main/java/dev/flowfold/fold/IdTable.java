package dev.flowfold.fold;

import dev.flowfold.ipfix.HashIndex;
import dev.flowfold.ipfix.Template;
import java.util.ArrayDeque;
import java.util.ArrayList;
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
  private final List<Definition> made = new ArrayList<>();
  private final Int2ObjectHashMap<IdSpace> spaces = new Int2ObjectHashMap<>();
  private final Deque<Resting> resting = new ArrayDeque<>();
  private final Deque<Definition> spare = new ArrayDeque<>();
  private final HashIndex index = new HashIndex();
  private long octets;

  IdTable(int maxIds) {
    this.maxIds = maxIds;
    this.maxOctets = Math.max(MIN_OCTETS, (long) maxIds * OCTETS_PER_ID);
  }

  /** Every instance, live or not, in an order that does not depend on the hashes. */
  List<Definition> instances() {
    return made;
  }

  /** The number of live definitions. */
  int size() {
    return index.size();
  }

  int maxIds() {
    return maxIds;
  }

  /** How many more definitions fit. */
  int room() {
    return octets >= maxOctets ? 0 : maxIds - size() - resting.size();
  }

  IdSpace space(int domain) {
    IdSpace space = spaces.get(domain);
    if (space == null) {
      space = new IdSpace();
      spaces.put(domain, space);
    }
    return space;
  }

  @SuppressWarnings("ReferenceEquality")
  @Nullable Definition find(int domain, Template fields, int hash, byte[] data, int from, int to) {
    for (int slot = index.first(hash); slot != HashIndex.NONE; slot = index.next(slot)) {
      Definition found = made.get(index.entry(slot));
      if (found.domain == domain && found.has(data, from, to) && found.fields.equals(fields)) {
        // The next comparison is then one of identity.
        if (found.fields != fields) {
          found.fields = fields;
        }
        return found;
      }
    }
    return null;
  }

  /** The index, whose entries are places among the {@link #instances}. */
  HashIndex index() {
    return index;
  }

  /** Gives a value the lowest free id of its domain. There must be {@link #room}. */
  Definition propose(int domain, Template fields, int hash, byte[] data, int from, int to) {
    if (spare.isEmpty()) {
      made.add(new Definition(made.size(), fields));
    }
    Definition added = spare.isEmpty() ? made.get(made.size() - 1) : spare.removeLast();
    added.state = Definition.State.PROPOSED;
    added.domain = domain;
    added.id = space(domain).take(added);
    added.fields = fields;
    added.value(data, from, to);
    added.hash = hash;
    added.usesSinceSent = 0;
    octets += to - from;
    index.add(added.place, hash);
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

  /** Frees the ids that have rested long enough. */
  void tidy(long nowNanos) {
    while (!resting.isEmpty() && nowNanos - resting.getFirst().untilNanos >= 0) {
      Resting rested = resting.removeFirst();
      space(rested.domain).free(rested.id);
    }
    if (spaces.size() > MANY_DOMAINS) {
      spaces.values().removeIf(IdSpace::isEmpty);
    }
  }

  /** The instance is the next to be reused, while it is still in the processor's cache. */
  private void unlink(Definition definition) {
    index.remove(definition.place, definition.hash);
    for (; definition.innerCount > 0; definition.innerCount--) {
      definition.inner[definition.innerCount - 1].dependants--;
    }
    octets -= definition.valueLength;
    definition.state = Definition.State.GONE;
    spare.addLast(definition);
  }
}
