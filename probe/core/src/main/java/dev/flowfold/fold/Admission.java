package dev.flowfold.fold;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Shares out the ids among a window's wanted values: the lowest, and so the shortest, to the most
 * used. Where ids can be withdrawn, it first makes room by withdrawing the least useful.
 */
final class Admission {
  /** Fewer uses than this never pay for taking a short id from another value. */
  private static final int MIN_USES_TO_PROMOTE = 16;

  /** Room is made for at least this share of the table, so that withdrawals go together. */
  private static final int EVICTION_SHARE = 32;

  private static final int GROUP = 32;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  private final Census census;
  private final IdTable table;
  private final Announcer announcer;
  private final Ranking ranking = new Ranking();
  private final Victims victims;
  private final List<Definition> proposed = new ArrayList<>();

  Admission(Census census, IdTable table, Announcer announcer) {
    this.census = census;
    this.table = table;
    this.announcer = announcer;
    this.victims = new Victims(census, table);
  }

  void admit(CostModel costs) {
    if (!costs.lossy() && costs.fixedIdSize() == 0) {
      promote(costs);
    }
    census.noteIds();
    int candidates = rank(costs);
    if (!costs.lossy() && candidates > table.room()) {
      makeRoom(Math.max(candidates, table.maxIds() / EVICTION_SHARE));
    }
    for (int i = candidates - 1; i >= 0; i--) {
      if (i % GROUP == GROUP - 1) {
        fetchCandidates(i + 1 - GROUP, i + 1);
      }
      admit(ranking.item(i));
    }
  }

  private void fetchCandidates(int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      Census.Value value = census.get(ranking.item(i));
      sum +=
          table.index().fetch(value.hash) + value.run.lane.rows.data()[value.run.start(value.row)];
    }
    fetched = sum;
  }

  /** Gives back the ids of proposals that no record used in the end. */
  void retractUnused() {
    for (Definition definition : proposed) {
      if (definition.state == Definition.State.PROPOSED) {
        table.remove(definition);
      }
    }
    proposed.clear();
  }

  /** Sorts the values that want an id and pay for it, the most used last; returns their number. */
  private int rank(CostModel costs) {
    ranking.clear();
    for (int index = census.size() - 1; index >= 0; index--) {
      Census.Value value = census.get(index);
      ranking.add((int) worth(value, costs), index, value.wanted && census.id(index) == 0 ? 1 : 0);
    }
    ranking.sort();
    return ranking.size();
  }

  private void admit(int index) {
    Census.Value value = census.get(index);
    SharedRun run = value.run;
    byte[] data = run.lane.rows.data();
    int from = run.start(value.row);
    int to = run.end(value.row);
    // Another lane with the same fields may have had the same value admitted just now.
    Definition definition = table.find(run.domain(), run.fields, value.hash, data, from, to);
    int idOctets = run.costs.idOctets(table.space(run.domain()).next());
    if (definition == null
        && table.room() > 0
        && (value.forced || run.costs.gain(value.expectedUses, value.octets, idOctets) > 0)) {
      definition = table.propose(run.domain(), run.fields, value.hash, data, from, to);
      definition.window = census.window();
      definition.sightings = value.sightings;
      definition.heat = value.heat + value.uses;
      definition.epoch = census.epoch();
      proposed.add(definition);
    }
    if (definition != null) {
      census.admit(index, definition);
    }
  }

  /** The uses for which the width of a value's id will count. */
  private static float worth(Census.Value value, CostModel costs) {
    return value.uses + (costs.last() ? 0 : value.heat / 2);
  }

  /** Withdraws the holders of short ids that other values would use far more. */
  private void promote(CostModel costs) {
    Map<Integer, List<Census.Value>> byDomain = new TreeMap<>();
    for (int index = 0; index < census.size(); index++) {
      Census.Value value = census.get(index);
      Definition held = value.definition;
      if (worth(value, costs) >= MIN_USES_TO_PROMOTE
          && (held == null ? value.wanted : held.id >= IdSpace.SHORT_IDS && held.dependants == 0)) {
        byDomain.computeIfAbsent(value.run.domain(), domain -> new ArrayList<>()).add(value);
      }
    }
    for (Map.Entry<Integer, List<Census.Value>> domain : byDomain.entrySet()) {
      promote(table.space(domain.getKey()), domain.getValue(), costs);
    }
  }

  private void promote(IdSpace space, List<Census.Value> risers, CostModel costs) {
    List<Definition> holders = new ArrayList<>();
    int free = 0;
    for (int id = 1; id < IdSpace.SHORT_IDS; id++) {
      Definition holder = space.holder(id);
      if (holder == null) {
        free++;
      } else if (holder.dependants == 0) {
        holders.add(holder);
      }
    }
    ranking.sort(holders, holder -> Ranking.key(holder.heatAt(census.epoch())));
    ranking.sort(risers, riser -> ~Ranking.key(worth(riser, costs)));
    int displaced = 0;
    for (Census.Value riser : risers) {
      if (free == 0 && displaced == holders.size()) {
        return;
      }
      Definition holder = free > 0 ? null : holders.get(displaced);
      Definition old = riser.hasId() ? riser.definition : null;
      double price = old == null ? 0 : 2 + costs.definition(riser.octets, 1);
      if (holder != null) {
        price += holder.heatAt(census.epoch()) + 1 + costs.definition(holder.wireLength, 2);
      }
      // The margin pays for the sets and templates that moving an id can need.
      if (worth(riser, costs) > price + MIN_USES_TO_PROMOTE) {
        free -= holder == null ? 1 : 0;
        displaced += holder == null ? 0 : 1;
        withdraw(holder);
        withdraw(old);
        riser.wanted = true;
        riser.forced = true;
      }
    }
  }

  private void makeRoom(int wanted) {
    for (Definition victim; table.room() < wanted && (victim = victims.next()) != null; ) {
      withdraw(victim);
    }
  }

  private void withdraw(@Nullable Definition definition) {
    if (definition != null) {
      announcer.withdraw(definition);
      table.remove(definition);
    }
  }
}
