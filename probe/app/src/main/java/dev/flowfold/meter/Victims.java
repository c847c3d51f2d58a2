package dev.flowfold.meter;

import java.util.Arrays;

/**
 * Finds the smallest or the idlest flow that is not protected. A flow's rank only grows, so it is
 * brought up to date only when the flow reaches the top of the heap, and packets cost nothing.
 */
final class Victims {
  private static final int OUT = -1;

  private final WhenFull rule;
  private final Residents flows;
  private int[] heap = new int[16];
  private int[] placeOf = new int[0];
  private long[] rank = new long[0];
  private long[] serial = new long[0];
  private long serials;
  private int size;

  Victims(WhenFull rule, Residents flows) {
    this.rule = rule;
    this.flows = flows;
  }

  void add(int flow) {
    if (flow >= placeOf.length) {
      placeOf = Arrays.copyOf(placeOf, 2 * flow + 16);
      rank = Arrays.copyOf(rank, placeOf.length);
      serial = Arrays.copyOf(serial, placeOf.length);
      heap = Arrays.copyOf(heap, placeOf.length);
    }
    rank[flow] = rankNow(flow);
    serial[flow] = serials++;
    sift(flow, size++);
  }

  void remove(int flow) {
    int place = placeOf[flow];
    if (place != OUT) {
      sift(heap[--size], place);
      placeOf[flow] = OUT;
    }
  }

  /** The flow to discard, or {@link Slab#NONE} if none may be. */
  int choose(long nowNanos) {
    while (size > 0) {
      int flow = heap[0];
      if (isAbove(flows.octets(flow), rule.protectedOctets())
          || isAbove(flows.packets(flow), rule.protectedPackets())) {
        remove(flow);
      } else if (rank[flow] != rankNow(flow)) {
        rank[flow] = rankNow(flow);
        sift(flow, 0);
      } else {
        return rule.idle().isZero() || nowNanos - flows.lastNanos(flow) >= rule.idle().toNanos()
            ? flow
            : Slab.NONE;
      }
    }
    return Slab.NONE;
  }

  private static boolean isAbove(long size, long protectedFrom) {
    return protectedFrom > 0 && size >= protectedFrom;
  }

  private long rankNow(int flow) {
    return rule.choice() == WhenFull.Choice.DISCARD_SMALLEST
        ? flows.octets(flow)
        : flows.lastNanos(flow);
  }

  /** Puts a flow into the hole at that place, or as far up or down from it as it belongs. */
  private void sift(int flow, int from) {
    int place = from;
    while (place > 0 && place < size && precedes(flow, heap[(place - 1) / 2])) {
      place = move((place - 1) / 2, place);
    }
    for (int child; (child = 2 * place + 1) < size; place = move(child, place)) {
      child += child + 1 < size && precedes(heap[child + 1], heap[child]) ? 1 : 0;
      if (!precedes(heap[child], flow)) {
        break;
      }
    }
    heap[place] = flow;
    placeOf[flow] = place;
  }

  private int move(int from, int to) {
    heap[to] = heap[from];
    placeOf[heap[to]] = to;
    return from;
  }

  private boolean precedes(int a, int b) {
    return rank[a] != rank[b] ? rank[a] < rank[b] : serial[a] < serial[b];
  }
}
