package dev.flowfold.select;

/** A stage's books: all that it has observed has been passed on, dropped, or is held. */
public record StageCounts(MacroFlow observed, MacroFlow passed, MacroFlow dropped) {
  public StageCounts() {
    this(new MacroFlow(), new MacroFlow(), new MacroFlow());
  }

  public MacroFlow held() {
    MacroFlow held = new MacroFlow();
    held.add(observed);
    held.subtract(passed);
    held.subtract(dropped);
    return held;
  }
}
