package dev.flowfold.fold;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Template;
import java.util.List;
import java.util.Set;

/**
 * How to fold.
 *
 * @param maxIds the most ids that may be taken at once, over all domains
 * @param idSize the octets of every id, or 0 to give each the fewest that it needs
 * @param commonSets the sets of common properties, or none to have the analyzer choose
 */
public record FoldOptions(int maxIds, int idSize, List<Set<Element>> commonSets) {
  public static final int DEFAULT_MAX_IDS = 0xFFFF;
  public static final int MOST_IDS = 1 << 22;
  public static final FoldOptions DEFAULTS = new FoldOptions(DEFAULT_MAX_IDS, 0, List.of());

  private static final int MIN_WINDOW = 256;

  public FoldOptions {
    if (maxIds < 1 || maxIds > MOST_IDS || idSize < 0 || idSize > Long.BYTES) {
      throw new IllegalArgumentException(maxIds + " ids of " + idSize + " octets");
    }
    if (idSize == 1 || idSize == 2) {
      maxIds = Math.min(maxIds, (1 << (Byte.SIZE * idSize)) - 1);
    }
    commonSets = List.copyOf(commonSets);
    NamedSets.check(commonSets);
  }

  /** Whether the sets and the id width are both given, which also keeps integers as they came. */
  public boolean isFixed() {
    return idSize > 0 && !commonSets.isEmpty();
  }

  /** Whether a set's elements are neighbouring fields of that template, in any order. */
  public static boolean isRunOf(Set<Element> set, Template template) {
    return NamedSets.find(set, template) != null;
  }

  /**
   * How many records to look at together. Ids change hands only between windows, so a small table
   * wants small windows; and named sets want room for every value in one.
   */
  public int windowRecords() {
    int records =
        commonSets.isEmpty()
            ? Math.max(MIN_WINDOW, 8 * maxIds)
            : Math.max(1, maxIds / commonSets.size());
    return Math.min(records, Window.MAX_RECORDS);
  }
}
