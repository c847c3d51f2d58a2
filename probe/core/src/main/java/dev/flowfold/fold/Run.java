package dev.flowfold.fold;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring fields, from {@code from} up to {@code to}, whose values may go behind an id.
 *
 * @param inner shorter runs inside this one, which make its definitions a cascade
 */
record Run(int from, int to, List<Run> inner) {
  boolean encloses(Run other) {
    return from <= other.from && other.to <= to && other.to - other.from < to - from;
  }

  // Written out because the generated methods are slow to link at start-up.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Run that
        && from == that.from
        && to == that.to
        && inner.equals(that.inner);
  }

  @Override
  public int hashCode() {
    return from * 31 + to;
  }
}
