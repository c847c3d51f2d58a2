package dev.flowfold.delay;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Template;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * A little about one point's reports, from which to tell why they do not pair. Any thread may read
 * it.
 */
final class Traits {
  private static final int SELECTOR_ID = 302;
  private static final int SELECTOR_ALGORITHM = 304;
  private static final int SAMPLING_PACKET_SPACE = 306;
  private static final int LAST_SAMPLING_ALGORITHM = 4;
  private static final int MAX_SELECTORS = 64;

  /** Flows are taken from this many of the first reports. */
  private static final int FLOWS_FROM = 1 << 18;

  final Lowest digests = new Lowest();
  final Lowest flows = new Lowest();
  volatile long longestPacket;

  /** The unit of its coarsest times. */
  volatile long tickNanos;

  /** Whether a selector chooses by something other than the packet's content. */
  volatile boolean samples;

  private final Set<String> selectors = new TreeSet<>();
  private long noted;

  /**
   * The lowest hashes, each with a time. Two points that saw the same things keep the same ones.
   */
  static final class Lowest {
    private static final int KEPT = 512;

    private final NavigableMap<Integer, Long> times = new TreeMap<>();
    private int bound = Integer.MAX_VALUE;

    void offer(int hash, long timeNanos) {
      if (hash < bound) {
        keep(hash, timeNanos);
      }
    }

    synchronized Map<Integer, Long> copy() {
      return new TreeMap<>(times);
    }

    private synchronized void keep(int hash, long timeNanos) {
      if (times.putIfAbsent(hash, timeNanos) != null) {
        return;
      }
      if (times.size() > KEPT) {
        bound = requireNonNull(times.pollLastEntry()).getKey();
      }
    }
  }

  void note(long[] words, int at) {
    long time = words[at + Sightings.TIME];
    digests.offer((int) words[at + Sightings.DIGEST], time);
    if (++noted <= FLOWS_FROM && FlowWords.hasAddresses(words, at + Sightings.FLOW)) {
      flows.offer((int) FlowWords.hash(words, at + Sightings.FLOW, 0), time);
    }
    if (words[at + Sightings.LENGTH] > longestPacket) {
      longestPacket = words[at + Sightings.LENGTH];
    }
  }

  /** Notes Selector Report Interpretations, but for those that take every packet. */
  synchronized void noteOptions(Batch batch) {
    Template template = batch.template();
    int algorithm = template.indexOf(SELECTOR_ALGORITHM);
    int space = template.indexOf(SAMPLING_PACKET_SPACE);
    for (int at = 0; algorithm >= 0 && at < batch.length(); at = batch.next(at)) {
      if (selectors.size() < MAX_SELECTORS
          && (space < 0 || template.unsigned(batch.data(), at, space) != 0)) {
        if (template.unsigned(batch.data(), at, algorithm) <= LAST_SAMPLING_ALGORITHM) {
          samples = true;
        }
        Set<String> settings = new TreeSet<>();
        for (int i = 0; i < template.fieldCount(); i++) {
          if (!template.field(i).element().is(SELECTOR_ID)) {
            settings.add(
                template.field(i).element()
                    + "="
                    + Arrays.hashCode(template.value(batch.data(), at, i)));
          }
        }
        selectors.add(settings.toString());
      }
    }
  }

  synchronized Set<String> selectors() {
    return Set.copyOf(selectors);
  }
}
