package dev.flowfold.fold;

import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * The templates in use for one lane's records or one run's definitions. Every row has a least
 * shape, but a template and its sets cost octets too, so rare shapes travel in a larger one.
 */
final class Variants {
  /** The most templates for one lane's records, or for one run's definitions. */
  static final int MAX_VARIANTS = 48;

  /** Rows that need the same shape, and in how many segments they lie. */
  static final class Group {
    final byte[] shape;
    int rows;
    int segments;
    int lastSegment = -1;

    /** Set by {@link #choose}: the index of the variant that carries them. */
    int variant;

    Group(byte[] shape) {
      this.shape = shape;
    }
  }

  /** A variant while the choice is open. One that the far end does not know yet may still grow. */
  private static final class Draft {
    byte[] shape;
    double octets;
    int rows;
    boolean settled;
    boolean announced;

    Draft(byte[] shape, double octets) {
      this.shape = shape;
      this.octets = octets;
    }
  }

  private final Slots slots;
  private final Widths widths;
  private final List<Variant> variants = new ArrayList<>();
  private final List<Draft> drafts = new ArrayList<>();
  private final byte[] joined;

  Variants(Slots slots, Widths widths) {
    this.slots = slots;
    this.widths = widths;
    this.joined = new byte[slots.size()];
  }

  Slots slots() {
    return slots;
  }

  int size() {
    return variants.size();
  }

  Variant get(int index) {
    return variants.get(index);
  }

  /** For each variant, 1 if its records hold a run's id, and otherwise 0. */
  byte[] referringTo(SharedRun run) {
    byte[] marks = new byte[variants.size()];
    for (int i = 0; i < marks.length; i++) {
      marks[i] = (byte) (Arrays.asList(variants.get(i).references).contains(run) ? 1 : 0);
    }
    return marks;
  }

  /** Gives each group a variant, the largest groups first, and adds variants where they pay. */
  void choose(List<Group> groups, CostModel costs, Predicate<Template> announced) {
    if (variants.size() >= MAX_VARIANTS) {
      variants.subList(MAX_VARIANTS * 3 / 4, variants.size()).clear();
    }
    drafts.clear();
    for (Variant variant : variants) {
      Draft draft = new Draft(variant.shape, slots.octets(variant.shape, widths));
      draft.settled = true;
      draft.announced = announced.test(variant.template);
      drafts.add(draft);
    }
    List<Group> largestFirst = new ArrayList<>(groups);
    largestFirst.sort((a, b) -> Integer.compare(b.rows, a.rows));
    for (Group group : largestFirst) {
      group.variant = place(group, costs);
      drafts.get(group.variant).rows += group.rows;
    }
    for (int i = variants.size(); i < drafts.size(); i++) {
      variants.add(new Variant(slots, drafts.get(i).shape));
    }
  }

  private int place(Group group, CostModel costs) {
    double ownOctets = slots.octets(group.shape, widths);
    double sets = costs.sets(group.segments);
    double least =
        drafts.size() < MAX_VARIANTS
            ? group.rows * ownOctets + sets + costs.template(slots.specifierOctets(group.shape))
            : Double.POSITIVE_INFINITY;
    int best = -1;
    for (int i = 0; i < drafts.size(); i++) {
      double price = price(drafts.get(i), group, sets, costs);
      if (price <= least && price < Double.POSITIVE_INFINITY) {
        least = price;
        best = i;
      }
    }
    if (best < 0) {
      drafts.add(new Draft(group.shape, ownOctets));
      return drafts.size() - 1;
    }
    Draft draft = drafts.get(best);
    if (!draft.settled) {
      draft.shape = join(draft.shape, group.shape).clone();
      draft.octets = slots.octets(draft.shape, widths);
    }
    return best;
  }

  private double price(Draft draft, Group group, double sets, CostModel costs) {
    if (drafts.size() < MAX_VARIANTS && slots.differOnNamedSet(draft.shape, group.shape)) {
      return Double.POSITIVE_INFINITY;
    }
    if (slots.covers(draft.shape, group.shape)) {
      double template = draft.announced ? 0 : costs.template(slots.specifierOctets(draft.shape));
      return group.rows * draft.octets + (draft.rows > 0 ? 0 : sets + template);
    }
    if (draft.settled) {
      return Double.POSITIVE_INFINITY;
    }
    double octets = slots.octets(join(draft.shape, group.shape), widths);
    return group.rows * octets + draft.rows * (octets - draft.octets);
  }

  private byte[] join(byte[] a, byte[] b) {
    for (int i = 0; i < joined.length; i++) {
      joined[i] = (byte) Math.max(a[i], b[i]);
    }
    return joined;
  }
}
