package dev.flowfold.delay;

/** What came of a packet's reports. */
public enum Fate {
  PAIRED("paired", "paired"),
  LOST("lost", "lost on the path"),
  AMBIGUOUS("ambiguous", "ambiguous, their digest seen twice in the window"),
  OUTSIDE("outside", "from a time when only one point was observing"),
  UNREPORTED("unreported", "unpaired because of a gap in the reports"),
  LATE("late", "reported after their time had been dealt with"),
  MISSED("missed", "seen downstream but not upstream"),
  ELSEWHERE("elsewhere", "seen at one point, bound for hosts not known to lie past the other");

  private final String word;
  private final String description;

  Fate(String word, String description) {
    this.word = word;
    this.description = description;
  }

  /** Words to follow a count of packets. */
  public String description() {
    return description;
  }

  /** Its name for scripts. */
  @Override
  public String toString() {
    return word;
  }
}
