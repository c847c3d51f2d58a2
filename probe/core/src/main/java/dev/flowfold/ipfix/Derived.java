package dev.flowfold.ipfix;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a stage has worked out from templates or series, kept for a bounded number of them. */
public final class Derived<K, V> {
  private static final int MAX_KEPT = 1024;
  private static final int MAX_FIELDS = 1 << 15;

  private final Map<K, V> kept = new HashMap<>();
  private final Function<K, V> derive;
  private @Nullable K lastKey;
  private @Nullable V lastValue;
  private int fields;

  public Derived(Function<K, V> derive) {
    this.derive = derive;
  }

  @SuppressWarnings("ReferenceEquality") // A shortcut: equal instances take the longer way.
  public V of(K key) {
    if (key == lastKey) {
      return requireNonNull(lastValue);
    }
    V value = kept.get(key);
    if (value == null) {
      if (kept.size() == MAX_KEPT || fields > MAX_FIELDS) {
        clear();
      }
      fields +=
          key instanceof Series series
              ? series.fieldCount()
              : key instanceof Template template ? template.fieldCount() : 0;
      value = derive.apply(key);
      kept.put(key, value);
    }
    lastKey = key;
    lastValue = value;
    return value;
  }

  public void clear() {
    lastKey = null;
    fields = 0;
    kept.clear();
  }
}
