package dev.flowfold.select;

import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Semantics;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.Times;
import dev.flowfold.notation.Spec;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Hash-based flow filtering over the addresses, protocol and ports that a record has, so that all
 * probes and relays pick the same flows. The input may never change.
 */
final class FlowHashing implements FlowSelector.Method {
  private static final List<Element> KEY =
      Stream.of(
              "sourceIPv4Address",
              "sourceIPv6Address",
              "destinationIPv4Address",
              "destinationIPv6Address",
              "protocolIdentifier",
              "sourceTransportPort",
              "destinationTransportPort")
          .map(Element::named)
          .toList();

  private final HashRanges ranges;

  FlowHashing(Spec spec) {
    ranges = new HashRanges(spec);
    if (ranges.function == HashFunction.IPSX) {
      throw new IllegalArgumentException("IPSX is defined only for packets; use bob or crc");
    }
  }

  @Override
  public Chooser start(FlowSelector.Surroundings around, Verdicts verdicts) {
    HashFunction.Seeded function = ranges.start();
    Derived<Template, int[]> keys = new Derived<>(FlowHashing::keyOf);
    byte[] input = new byte[Message.MAX_LENGTH + HashFunction.SPARE];
    return (batch, flow) -> {
      Template template = batch.template();
      int length = 0;
      for (int index : keys.of(template)) {
        int start = template.fieldStart(batch.data(), flow.offset(), index);
        int octets = template.fieldEnd(batch.data(), start, index) - start;
        System.arraycopy(batch.data(), start, input, length, octets);
        length += octets;
      }
      verdicts.give(batch, flow, ranges.contains(function.hash(input, length)));
    };
  }

  @Override
  public void describe(RecordBuilder record) {
    record.add("flowSelectorAlgorithm", ranges.function.algorithm);
    KEY.forEach(element -> record.add("hashFlowDomain", element.id()));
    ranges.describe(record);
  }

  /**
   * A record with none of the usual key, such as an aggregate, goes by all that is no count or
   * time.
   */
  private static int[] keyOf(Template template) {
    int[] usual = KEY.stream().mapToInt(template::indexOf).filter(index -> index >= 0).toArray();
    return usual.length > 0
        ? usual
        : IntStream.range(0, template.fieldCount())
            .filter(
                index -> {
                  Element element = template.field(index).element();
                  return element.semantics() == Semantics.DEFAULT
                      && Times.unitNanos(element.type()) == 0;
                })
            .toArray();
  }
}
