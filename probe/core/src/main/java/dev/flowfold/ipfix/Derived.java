package dev.flowfold.ipfix;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** What a stage has worked out from templates or series, kept for a bounded number of them. */
public final class Derived<K, V> {
  private static final int MAX_KEPT = 1024;

  private final Map<K, V> kept = new HashMap<>();
  private final Function<K, V> derive;

  public Derived(Function<K, V> derive) {
    this.derive = derive;
  }

  public V of(K key) {
    V value = kept.get(key);
    if (value == null) {
      if (kept.size() == MAX_KEPT) {
        kept.clear();
      }
      value = derive.apply(key);
      kept.put(key, value);
    }
    return value;
  }

  public void clear() {
    kept.clear();
  }
}
