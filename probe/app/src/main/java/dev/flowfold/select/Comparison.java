package dev.flowfold.select;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Template;
import dev.flowfold.notation.Elements;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A field against one or more values. It does not hold for a record that lacks the field. */
final class Comparison implements Expression.Node {
  private enum Operator {
    AMONG,
    NOT_AMONG,
    BELOW,
    AT_MOST,
    ABOVE,
    AT_LEAST,
    ANY_BIT
  }

  private final List<Element> elements;
  private final Operator operator;
  private final List<ValueRange> values = new ArrayList<>();

  Comparison(String name, String sign, List<String> texts) {
    elements = Elements.named(name);
    operator =
        switch (sign) {
          case "!=" -> Operator.NOT_AMONG;
          case "<" -> Operator.BELOW;
          case "<=" -> Operator.AT_MOST;
          case ">" -> Operator.ABOVE;
          case ">=" -> Operator.AT_LEAST;
          case "&" -> Operator.ANY_BIT;
          default -> Operator.AMONG;
        };
    for (String text : texts) {
      values.add(ValueRange.parse(elements, text));
    }
    if (values.size() > 1 && operator != Operator.AMONG && operator != Operator.NOT_AMONG) {
      throw new IllegalArgumentException(name + sign + " has several values; give it one");
    }
    if (operator == Operator.ANY_BIT && !elements.get(0).type().isUnsigned()) {
      throw new IllegalArgumentException(name + " has no bits for & to test; compare it with =");
    }
  }

  List<Element> elements() {
    return elements;
  }

  boolean isEquality() {
    return elements.size() == 1
        && operator == Operator.AMONG
        && values.size() == 1
        && values.get(0).single() != null;
  }

  void describe(RecordBuilder record) {
    record.add(elements.get(0), requireNonNull(values.get(0).single()));
  }

  @Override
  public Stream<Comparison> comparisons() {
    return Stream.of(this);
  }

  @Override
  public Expression.Test bind(Template template) {
    int[] indexes =
        elements.stream().mapToInt(template::indexOf).filter(index -> index >= 0).toArray();
    ValueRange[] ranges = values.toArray(new ValueRange[0]);
    boolean negated = operator == Operator.NOT_AMONG;
    return (data, record) -> {
      for (int index : indexes) {
        int start = template.fieldStart(data, record, index);
        int from = template.valueStart(data, start, index);
        int to = template.fieldEnd(data, start, index);
        for (ValueRange range : ranges) {
          if (holds(range, data, from, to)) {
            return !negated;
          }
        }
      }
      return negated && indexes.length > 0;
    };
  }

  private boolean holds(ValueRange range, byte[] data, int from, int to) {
    if (operator == Operator.ANY_BIT) {
      return range.sharesBits(Octets.unsigned(data, from, to - from));
    }
    ValueRange.Place place = range.place(data, from, to);
    return switch (operator) {
      case BELOW -> place == ValueRange.Place.BELOW;
      case AT_MOST -> place == ValueRange.Place.BELOW || place == ValueRange.Place.INSIDE;
      case ABOVE -> place == ValueRange.Place.ABOVE;
      case AT_LEAST -> place == ValueRange.Place.ABOVE || place == ValueRange.Place.INSIDE;
      default -> place == ValueRange.Place.INSIDE;
    };
  }
}
