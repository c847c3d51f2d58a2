package dev.flowfold.ipfix;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;

/** Finds the name that someone probably meant. */
public final class Spelling {
  private Spelling() {}

  /** The nearest of some names, which must not be none, in any letter case. */
  public static String nearest(String typed, Collection<String> names) {
    String lower = typed.toLowerCase(Locale.ROOT);
    return Collections.min(
        names, Comparator.comparingInt(name -> distance(lower, name.toLowerCase(Locale.ROOT))));
  }

  /** Letters left out cost a third of wrong ones, since people abbreviate: {@code srcPort}. */
  private static int distance(String typed, String name) {
    int[] row = new int[name.length() + 1];
    Arrays.setAll(row, j -> j);
    for (int i = 1; i <= typed.length(); i++) {
      int diagonal = row[0];
      row[0] = 3 * i;
      for (int j = 1; j <= name.length(); j++) {
        int replace = diagonal + (typed.charAt(i - 1) == name.charAt(j - 1) ? 0 : 3);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j] + 3, row[j - 1] + 1));
      }
    }
    return row[name.length()];
  }
}
