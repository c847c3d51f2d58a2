package dev.flowfold.select;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an {@link Expression} by recursive descent: not binds tightest, then and, then or. */
final class ExpressionParser {
  private static final int MAX_LENGTH = 16 * 1024;
  private static final int MAX_DEPTH = 32;

  private static final String NAME = "([A-Za-z]\\w*+|\\d++/\\d++)";
  private static final String OPERATOR = "\\s*+(==|!=|<=|>=|=|<|>|&(?!&))";
  private static final Pattern COMPARISON = Pattern.compile(NAME + OPERATOR);
  private static final Pattern VALUE =
      Pattern.compile("\"([^\"]*+)\"|'([^']*+)'|([^\\s,()&|!=<>\"']++)");

  /** A comma goes on with a list of values, unless a comparison follows it. */
  private static final Pattern NEXT_VALUE = Pattern.compile(",(?!\\s*+" + NAME + OPERATOR + ")");

  private static final Pattern OR = Pattern.compile("(?i)or\\b|\\|\\|");
  private static final Pattern AND = Pattern.compile("(?i)and\\b|&&|,");
  private static final Pattern NOT = Pattern.compile("(?i)not\\b|!");
  private static final Pattern OPEN = Pattern.compile("\\(");
  private static final Pattern CLOSE = Pattern.compile("\\)");
  private static final Pattern END = Pattern.compile("\\z");

  private final String text;
  private final Matcher matcher;
  private int at;

  ExpressionParser(String text) {
    this.text = text;
    this.matcher = END.matcher(text);
  }

  Expression.Node parse() {
    if (text.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(
          "the expression is over 16,384 characters long; shorten it");
    }
    Expression.Node root = junction(false, 0);
    expect(END, "'and', 'or' or the end");
    return root;
  }

  private Expression.Node junction(boolean all, int depth) {
    List<Expression.Node> operands = new ArrayList<>();
    do {
      operands.add(all ? operand(depth) : junction(true, depth));
    } while (takes(all ? AND : OR));
    return operands.size() == 1 ? operands.get(0) : new Expression.Junction(all, operands);
  }

  private Expression.Node operand(int depth) {
    if (depth > MAX_DEPTH) {
      throw new IllegalArgumentException(
          "the expression is nested more than " + MAX_DEPTH + " deep; flatten it");
    }
    if (takes(NOT)) {
      return new Expression.Not(operand(depth + 1));
    }
    if (takes(OPEN)) {
      Expression.Node inner = junction(false, depth + 1);
      expect(CLOSE, "')'");
      return inner;
    }
    expect(COMPARISON, "a comparison such as destinationTransportPort=443");
    String name = matcher.group(1);
    String operator = matcher.group(2);
    List<String> values = new ArrayList<>();
    do {
      expect(VALUE, "a value");
      values.add(matcher.group(matcher.start(1) >= 0 ? 1 : matcher.start(2) >= 0 ? 2 : 3));
    } while (takes(NEXT_VALUE));
    return new Comparison(name, operator, values);
  }

  private boolean takes(Pattern pattern) {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    boolean found = matcher.usePattern(pattern).region(at, text.length()).lookingAt();
    at = found ? matcher.end() : at;
    return found;
  }

  private void expect(Pattern pattern, String what) {
    if (!takes(pattern)) {
      throw new IllegalArgumentException(
          "the expression "
              + (at == text.length()
                  ? "ends too soon"
                  : "makes no sense from '" + text.substring(at) + "'")
              + "; it needs "
              + what
              + " there");
    }
  }
}
