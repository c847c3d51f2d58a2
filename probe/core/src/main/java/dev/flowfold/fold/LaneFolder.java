package dev.flowfold.fold;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Folds one lane: {@link #survey}, then, once ids are given out, {@link #arrange} and write. */
final class LaneFolder {
  /** Records are encoded so many at a time, after their rows have been fetched together. */
  private static final int GROUP = 64;

  private final Lane lane;
  private final Workshop shop;
  private final Widths widths;
  private final PlanKeeper keeper;
  private final List<SharedRun> runs = new ArrayList<>();
  private final Map<SharedRun, Variants> definitionVariants = new HashMap<>();
  private final @Nullable List<Run> namedRuns;
  private List<Run> plan = List.of();
  private Variants variants;
  private CostModel costs;
  private byte[] variantOfRow = new byte[0];
  private long windows;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private int fetched;

  LaneFolder(Lane lane, Workshop shop, CostModel costs) {
    this.lane = lane;
    this.shop = shop;
    this.costs = costs;
    this.widths = new Widths(lane.rows);
    this.keeper = new PlanKeeper(lane);
    List<Set<Element>> sets = shop.options.commonSets();
    this.namedRuns = sets.isEmpty() ? null : NamedSets.runs(sets, lane.series.template());
    this.variants = new Variants(Slots.ofRecords(lane.series.template(), runs), widths);
  }

  /** Settles the plan, counts the values of its runs, and marks those that should have an id. */
  void survey(CostModel windowCosts) {
    costs = windowCosts.after(windows++);
    List<Run> wanted;
    if (lane.described) {
      wanted = List.of();
    } else {
      wanted = namedRuns != null ? namedRuns : keeper.runs(shop.planner, costs);
    }
    if (!wanted.equals(plan) || lane.described) {
      adopt(wanted);
    }
    widths.measure(lane.first, lane.rows.count());
    int[] rows = waitingRows();
    for (SharedRun run : runs) {
      run.costs = costs;
      for (SharedRun inner : run.inner) {
        inner.costs = costs;
      }
      shop.census.count(run, rows);
      shop.appraiser.appraise(run, widths);
    }
  }

  /** Gives each row its variant, and queues the definitions that those refer to. */
  void arrange() {
    int count = lane.waiting();
    int[] rows = waitingRows();
    int[] chosen = shape(rows, count, false, variants);
    if (variantOfRow.length < count || variantOfRow.length > 4 * count + 64) {
      variantOfRow = new byte[count + count / 2];
    }
    for (int i = 0; i < count; i++) {
      variantOfRow[i] = (byte) chosen[i];
    }
    for (SharedRun run : runs) {
      shop.census.refer(run, rows, count, chosen, variants.referringTo(run));
      referInside(run, rows, count, chosen, variants);
    }
    for (SharedRun run : runs) {
      define(run);
      for (SharedRun inner : run.inner) {
        define(inner);
      }
    }
  }

  /** Writes the rows of one segment; unless they are options records, variant by variant. */
  void write(int from, int to, Window window) {
    int[] order = shop.rows(to - from);
    int[] starts = shop.numbers(variants.size() + 1);
    sort(from, to, order, starts);
    Variant selected = null;
    for (int at = 0, end; at < to - from; at = end) {
      int number = variantOfRow[order[at] - lane.first];
      Variant variant = variants.get(number);
      if (variant != selected) {
        select(variant);
        selected = variant;
      }
      int length = variant.template.minimumLength();
      boolean together =
          !lane.isOrdered() && variant.template.isFixed() && GROUP * length <= Message.MAX_LENGTH;
      end = together ? Math.min(starts[number], at + GROUP) : at + 1;
      write(order, at, end, variant, window);
    }
  }

  /** Puts rows in the order of their sets, and leaves in {@code starts} where each set ends. */
  private void sort(int from, int to, int[] order, int[] starts) {
    Arrays.fill(starts, 0, variants.size() + 1, 0);
    for (int row = from; row < to; row++) {
      starts[setOf(row) + 1]++;
    }
    for (int set = 1; set < variants.size(); set++) {
      starts[set] += starts[set - 1];
    }
    for (int row = from; row < to; row++) {
      order[starts[setOf(row)]++] = row;
    }
  }

  private void write(int[] order, int from, int to, Variant variant, Window window) {
    Rows rows = lane.rows;
    int sum = 0;
    for (int i = from; i < to; i++) {
      window.written(lane, order[i]);
      sum += rows.data()[rows.start(order[i], 0)] + rows.data()[rows.end(order[i])];
    }
    fetched = sum;
    int end = 0;
    for (int i = from; i < to; i++) {
      end = variant.encode(rows, order[i], shop.census, shop.record, end);
    }
    shop.writer.write(shop.record, 0, end / (to - from), to - from);
    shop.counts.narrowingOctets += (long) variant.narrowing * (to - from);
  }

  private int[] waitingRows() {
    int[] rows = shop.rows(lane.waiting());
    for (int i = 0, count = lane.waiting(); i < count; i++) {
      rows[i] = lane.first + i;
    }
    return rows;
  }

  private void referInside(SharedRun run, int[] rows, int count, int[] chosen, Variants forms) {
    for (SharedRun inner : run.inner) {
      shop.census.refer(inner, rows, count, chosen, forms.referringTo(inner));
    }
  }

  private int setOf(int row) {
    return lane.isOrdered() ? 0 : variantOfRow[row - lane.first];
  }

  private void select(Variant variant) {
    Series series = lane.series;
    if (lane.described) {
      shop.writer.pin(series.domain(), series.templateId(), variant.template);
    }
    shop.writer.select(series.domain(), variant.template, lane.described ? series.templateId() : 0);
  }

  private void adopt(List<Run> wanted) {
    plan = wanted;
    List<SharedRun> earlier = List.copyOf(runs);
    runs.clear();
    for (Run run : wanted) {
      SharedRun shared = new SharedRun(lane, run, namedRuns != null, false, costs);
      for (SharedRun old : earlier) {
        shared = old.run.equals(run) ? old : shared;
      }
      runs.add(shared);
    }
    definitionVariants.clear();
    variants = new Variants(Slots.ofRecords(lane.series.template(), runs), widths);
  }

  /** Encodes and queues the proposed values of a run that something now refers to. */
  private void define(SharedRun run) {
    Census census = shop.census;
    int[] rows = shop.rows(run.endValue - run.firstValue);
    int count = 0;
    for (int index = run.firstValue; index < run.endValue; index++) {
      Census.Value value = census.get(index);
      if (value.admitted
          && census.references(index) > 0
          && requireNonNull(value.definition).state == Definition.State.PROPOSED) {
        rows[count++] = value.row;
      }
    }
    if (count > 0) {
      run.established = true;
      Variants forms = definitionVariants.get(run);
      if (forms == null) {
        forms = new Variants(Slots.ofDefinitions(lane.series.template(), run), widths);
        definitionVariants.put(run, forms);
      }
      int[] chosen = shape(rows, count, true, forms);
      referInside(run, rows, count, chosen, forms);
      for (int i = 0; i < count; i++) {
        define(run, rows[i], forms.get(chosen[i]));
      }
    }
    for (int index = run.firstValue; costs.lossy() && index < run.endValue; index++) {
      Census.Value value = census.get(index);
      if (census.references(index) > 0) {
        shop.announcer.use(requireNonNull(value.definition), census.references(index));
      }
    }
  }

  private void define(SharedRun run, int row, Variant form) {
    Definition definition = requireNonNull(requireNonNull(shop.census.of(run, row)).definition);
    definition.wire(
        form.template, shop.record, form.encode(lane.rows, row, shop.census, shop.record, 0));
    // The first reference of a definition's variant is its own id.
    for (int i = 1; i < form.references.length; i++) {
      Census.Value inner = requireNonNull(shop.census.of(form.references[i], row));

      definition.dependOn(requireNonNull(inner.definition));
    }
    shop.announcer.define(definition);
  }

  private int[] shape(int[] rows, int count, boolean definitions, Variants forms) {
    int[] chosen = shop.numbers(count);
    boolean asReceived = lane.described || shop.options.isFixed();
    Shaper.Job job = new Shaper.Job(lane, widths, rows, count, definitions, asReceived);
    shop.shaper.shape(job, forms, costs, chosen);
    return chosen;
  }
}
