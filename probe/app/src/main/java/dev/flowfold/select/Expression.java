package dev.flowfold.select;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Template;
import java.util.List;
import java.util.stream.Stream;

/**
 * A condition on a record's fields, such as {@code protocolIdentifier=tcp and octetDeltaCount>1M}.
 */
public final class Expression {
  /** Property match filtering, for packets and for flows. */
  public static final int ALGORITHM = 5;

  /** The condition, bound to one template. */
  public interface Test {
    boolean holds(byte[] data, int recordOffset);
  }

  sealed interface Node permits Comparison, Not, Junction {
    Test bind(Template template);

    Stream<Comparison> comparisons();
  }

  record Not(Node operand) implements Node {
    @Override
    public Test bind(Template template) {
      Test test = operand.bind(template);
      return (data, at) -> !test.holds(data, at);
    }

    @Override
    public Stream<Comparison> comparisons() {
      return operand.comparisons();
    }
  }

  /** All of its operands, or any of them. */
  record Junction(boolean all, List<Node> operands) implements Node {
    @Override
    public Test bind(Template template) {
      Test[] tests = operands.stream().map(operand -> operand.bind(template)).toArray(Test[]::new);
      return (data, at) -> {
        for (Test test : tests) {
          if (test.holds(data, at) != all) {
            return !all;
          }
        }
        return all;
      };
    }

    @Override
    public Stream<Comparison> comparisons() {
      return operands.stream().flatMap(Node::comparisons);
    }
  }

  private final String text;
  private final Node root;

  private Expression(String text, Node root) {
    this.text = text;
    this.root = root;
  }

  /**
   * Reads an expression.
   *
   * @throws IllegalArgumentException if it is miswritten
   */
  public static Expression parse(String text) {
    return new Expression(text, new ExpressionParser(text).parse());
  }

  public Test bind(Template template) {
    ByVersion<Test> tests = new ByVersion<>(template, root::bind);
    return tests.all().size() == 1
        ? tests.all().get(0)
        : (data, at) -> tests.of(data, at).holds(data, at);
  }

  @Override
  public String toString() {
    return text;
  }

  List<Element> elements() {
    return root.comparisons()
        .flatMap(comparison -> comparison.elements().stream())
        .distinct()
        .toList();
  }

  /**
   * RFC 5476 section 6.5.2.5 has a form only for different fields that each equal one value. The
   * text goes along in any case.
   */
  void describe(RecordBuilder record) {
    List<Node> terms =
        root instanceof Junction junction && junction.all ? junction.operands : List.of(root);
    if (terms.size() == elements().size()
        && terms.stream().allMatch(term -> term instanceof Comparison each && each.isEquality())) {
      root.comparisons().forEach(comparison -> comparison.describe(record));
    }
    record.text("selectorName", "match:" + text);
  }
}
