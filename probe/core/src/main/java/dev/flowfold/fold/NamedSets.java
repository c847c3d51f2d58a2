package dev.flowfold.fold;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns the sets that an operator has named into runs of a template. */
final class NamedSets {
  private NamedSets() {}

  /** Sets must be disjoint (RFC 5473 section 7.1), or one inside the other to form a cascade. */
  static void check(List<Set<Element>> sets) {
    for (int i = 0; i < sets.size(); i++) {
      Set<Element> set = sets.get(i);
      int enclosing = 0;
      for (int j = 0; j < sets.size(); j++) {
        Set<Element> other = sets.get(j);
        if (i == j || Collections.disjoint(set, other)) {
          continue;
        }
        if (set.containsAll(other) == other.containsAll(set)) {
          throw new IllegalArgumentException(
              set + " and " + other + " overlap; sets must be disjoint, or one inside the other");
        }
        enclosing += other.containsAll(set) ? 1 : 0;
      }
      if (enclosing > 1) {
        throw new IllegalArgumentException(set + " is inside two sets; a cascade has two levels");
      }
    }
  }

  static List<Run> runs(List<Set<Element>> sets, Template template) {
    Shareable shareable = new Shareable(template);
    List<Run> found = new ArrayList<>();
    for (Set<Element> set : sets) {
      Run run = find(set, template);
      if (run != null && shareable.allows(run.from(), run.to())) {
        found.add(run);
      }
    }
    found.sort(Comparator.comparingInt(Run::from));
    List<Run> outer = new ArrayList<>();
    for (Run run : found) {
      if (found.stream().noneMatch(other -> other.encloses(run))) {
        outer.add(new Run(run.from(), run.to(), found.stream().filter(run::encloses).toList()));
      }
    }
    return outer;
  }

  static @Nullable Run find(Set<Element> set, Template template) {
    for (int from = 0; from < template.fieldCount(); from++) {
      Set<Element> missing = new HashSet<>(set);
      int to = from;
      while (to < template.fieldCount() && set.contains(template.field(to).element())) {
        missing.remove(template.field(to++).element());
      }
      if (missing.isEmpty()) {
        return new Run(from, to, List.of());
      }
    }
    return null;
  }
}
