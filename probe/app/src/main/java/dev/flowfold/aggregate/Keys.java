package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.select.SamplingRate;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads the keys of flows. A key is the number of its shape, then its fields as the aggregated
 * record will have them. Flows that lack some of the fields, or were sampled differently, have
 * another shape.
 */
final class Keys {
  /** A longer value is cut. */
  static final int MAX_VALUE_OCTETS = 1024;

  static final int SHAPE_OCTETS = 2;

  /** The shape of a key with no fields, which is also that of all once there are too many. */
  static final int EMPTY = 0;

  /** Marks the records of flows that were sampled. */
  static final Field SAMPLERS = new Field(Element.named("selectionSequenceId"), Integer.BYTES);

  private static final int MAX_SHAPES = 0x7FFF;

  /**
   * A key's fields, and the domain in which its records go out.
   *
   * @param mark the values of the last fields, which say how its flows were sampled
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Shape(List<Field> fields, byte[] mark, int domain) {}

  private record Look(List<Field> fields, SamplingRegimes.Regime regime) {}

  private final Map<Look, Integer> numbers = new HashMap<>();
  private final Map<SamplingRegimes.Regime, Integer> domains = new HashMap<>();
  private final List<Shape> shapes = new ArrayList<>();

  Shape shape(int number) {
    return shapes.get(number);
  }

  boolean isEmpty() {
    return shapes.isEmpty();
  }

  /**
   * The number of a shape. Each regime's records go out in the domain where it was first met, so
   * that the options records of that domain still hold for them.
   */
  int numberOf(List<Field> fields, SamplingRegimes.Regime regime, int domain) {
    if (shapes.isEmpty()) {
      shapes.add(new Shape(List.of(), new byte[0], domain));
      if (regime.equals(SamplingRegimes.Regime.UNSAMPLED)) {
        numbers.put(new Look(List.of(), regime), EMPTY);
      }
      domains.put(regime, domain);
    }
    Look look = new Look(fields, regime);
    Integer known = numbers.get(look);
    if (known != null || shapes.size() == MAX_SHAPES) {
      return known != null ? known : EMPTY;
    }
    List<Field> all = new ArrayList<>(fields);
    ByteBuffer mark = ByteBuffer.allocate(4 * Integer.BYTES);
    if (!regime.rate().equals(SamplingRate.ALL)) {
      Batch rate = regime.rate().describe(new RecordBuilder()).batch(domain, 0);
      all.addAll(rate.template().fields());
      mark.put(rate.data(), 0, rate.length());
    }
    if (regime.flowSamplers() != 0) {
      all.add(SAMPLERS);
      mark.putInt(regime.flowSamplers());
    }
    shapes.add(
        new Shape(
            all,
            Arrays.copyOf(mark.array(), mark.position()),
            domains.computeIfAbsent(regime, key -> domain)));
    numbers.put(look, shapes.size() - 1);
    return shapes.size() - 1;
  }
}
