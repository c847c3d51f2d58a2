package dev.flowfold.select;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Series;
import dev.flowfold.notation.Quantity;
import dev.flowfold.notation.Spec;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * So many records, or octets of plain records, in each period, spent on the flows that carry most.
 * Live, a flow belongs to the period in which it arrives; from files, to that in which it ends.
 */
record Budget(
    long amount,
    boolean inOctets,
    long periodMillis,
    boolean byPackets,
    boolean defers,
    String text)
    implements FlowSelector.Method {
  /** The most flows that wait, and the most memory that they take. */
  static final int MAX_HELD = 1 << 20;

  private static final long MAX_HELD_OCTETS = 256L << 20;
  private static final int OVERHEAD = 128;

  static Budget top(Spec spec) {
    List<String> sides = spec.ratio("100/1m");
    return of("top", sides, Quantity.count(sides.get(0), 1, MAX_HELD), false, spec, false);
  }

  static Budget of(Spec spec) {
    List<String> sides = spec.ratio("1000/1m, or budget:64kB/1m,defer");
    boolean inOctets = sides.get(0).strip().toLowerCase(Locale.ROOT).endsWith("b");
    long amount =
        inOctets ? Quantity.size(sides.get(0)) : Quantity.count(sides.get(0), 1, MAX_HELD);
    return of("budget", sides, amount, inOctets, spec, spec.has("defer"));
  }

  private static Budget of(
      String name, List<String> sides, long amount, boolean inOctets, Spec spec, boolean defers) {
    long periodMillis = Quantity.duration(sides.get(1)).toMillis();
    String by = spec.setting("by");
    if (periodMillis == 0 || amount == 0 || (by != null && !by.matches("octets|packets"))) {
      throw spec.miswritten("100/1m,by=packets");
    }
    String text =
        name
            + ":"
            + String.join("/", sides)
            + (by == null ? "" : ",by=" + by)
            + (defers ? ",defer" : "");
    return new Budget(amount, inOctets, periodMillis, "packets".equals(by), defers, text);
  }

  @Override
  public Chooser start(FlowSelector.Surroundings around, Verdicts verdicts) {
    return new Spending(this, around.live(), verdicts);
  }

  @Override
  public void describe(RecordBuilder record) {
    record.add("flowSelectorAlgorithm", FlowSelector.STATE_DEPENDENT).text("selectorName", text);
  }

  /** The better of two is the greater: it carries more for its cost, or else came first. */
  private record Bid(double worth, long serial, long cost, Verdicts.Held flow)
      implements Comparable<Bid> {
    @Override
    public int compareTo(Bid other) {
      return worth != other.worth
          ? Double.compare(worth, other.worth)
          : Long.compare(other.serial, serial);
    }
  }

  private static final class Bids {
    final TreeSet<Bid> all = new TreeSet<>();
    long cost;
  }

  private static final class Spending implements Chooser {
    private final NavigableMap<Long, Bids> periods = new TreeMap<>();
    private final TreeSet<Bid> deferred = new TreeSet<>();
    private final long room = Math.min(MAX_HELD_OCTETS, Runtime.getRuntime().maxMemory() / 4);

    /** How many of the held flows are of each series, whose templates take memory too. */
    private final IdentityHashMap<Series, int[]> holders = new IdentityHashMap<>();

    private final Budget budget;
    private final boolean live;
    private final Verdicts verdicts;
    private long serials;
    private long held;
    private long heldOctets;

    /** Periods before this one have had their budgets. */
    private long next;

    Spending(Budget budget, boolean live, Verdicts verdicts) {
      this.budget = budget;
      this.live = live;
      this.verdicts = verdicts;
    }

    @Override
    public void offer(Batch batch, FlowView flow) {
      long period =
          Math.max(next, (live ? verdicts.nowMillis : flow.lastMillis()) / budget.periodMillis);
      Bids bids = periods.computeIfAbsent(period, key -> new Bids());
      long cost = budget.inOctets ? batch.next(flow.offset()) - flow.offset() : 1;
      double worth = (double) (budget.byPackets ? flow.packets() : flow.octets()) / (double) cost;
      boolean outbid =
          !budget.defers
              && bids.cost + cost > budget.amount
              && !bids.all.isEmpty()
              && worth <= bids.all.first().worth;
      if (outbid || cost > budget.amount) {
        verdicts.give(batch, flow, false);
        return;
      }
      Verdicts.Held copy = new Verdicts.Held(batch, flow);
      bids.all.add(new Bid(worth, serials++, cost, copy));
      bids.cost += cost;
      held++;
      int[] others = holders.computeIfAbsent(copy.series, series -> new int[1]);
      heldOctets += footprint(copy, others[0]++);
      while (!budget.defers && bids.cost > budget.amount) {
        dropWorst(bids);
      }
      while (held > MAX_HELD || heldOctets > room) {
        makeRoom(bids);
      }
    }

    @Override
    public void release(long untilMillis) {
      long until = untilMillis / budget.periodMillis;
      while ((!deferred.isEmpty() && next < until)
          || (!periods.isEmpty() && periods.firstKey() < until)) {
        spend();
      }
    }

    private void makeRoom(Bids newest) {
      if (!live && periods.size() > 1) {
        spend();
      } else if (!deferred.isEmpty()
          && (newest.all.isEmpty() || deferred.first().compareTo(newest.all.first()) < 0)) {
        settle(requireNonNull(deferred.pollFirst()), false);
      } else {
        dropWorst(newest);
      }
    }

    private void dropWorst(Bids bids) {
      Bid worst = requireNonNull(bids.all.pollFirst());
      bids.cost -= worst.cost;
      settle(worst, false);
    }

    /** Ends the next period that has anything to spend on. */
    private void spend() {
      long period = deferred.isEmpty() ? periods.firstKey() : next;
      Bids bids = periods.remove(period);
      if (bids != null) {
        deferred.addAll(bids.all);
        bids.all.clear();
      }
      for (long left = budget.amount; !deferred.isEmpty() && deferred.last().cost <= left; ) {
        Bid best = requireNonNull(deferred.pollLast());
        left -= best.cost;
        settle(best, true);
      }
      next = period + 1;
    }

    private static long footprint(Verdicts.Held flow, int othersOfItsSeries) {
      return OVERHEAD
          + flow.record.length
          + (othersOfItsSeries > 0 ? 0 : 128L * flow.series.fieldCount());
    }

    private void settle(Bid bid, boolean passes) {
      held--;
      int others = --requireNonNull(holders.get(bid.flow.series))[0];
      if (others == 0) {
        holders.remove(bid.flow.series);
      }
      heldOctets -= footprint(bid.flow, others);
      verdicts.give(bid.flow, passes);
    }
  }
}
