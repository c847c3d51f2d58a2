package dev.flowfold.fold;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.List;

/** A received template, compiled into the steps that turn its records into plain ones. */
public final class WireLayout {
  enum Action {
    COPY,
    COPY_VARIABLE,
    WIDEN_UNSIGNED,
    WIDEN,
    EXPAND
  }

  /** One step; a {@code COPY} covers as many neighbouring fields as it can. */
  record Step(Action action, int field, DataType type, int length, int plainLength) {}

  private final Template template;
  private final boolean commonProperties;
  private final boolean references;
  final Step[] steps;

  /** How many stored definitions hold on to this layout. */
  int definitions;

  public WireLayout(Template template) {
    this.template = template;
    commonProperties = isScopedById(template);
    List<Step> compiled = new ArrayList<>();
    boolean anyReference = false;
    for (int i = firstField(); i < template.fieldCount(); i++) {
      Step step = step(i, template.field(i));
      anyReference |= step.action == Action.EXPAND;
      int last = compiled.size() - 1;
      if (step.action == Action.COPY
          && last >= 0
          && compiled.get(last).action == Action.COPY
          && compiled.get(last).length + step.length < Field.VARIABLE) {
        int length = compiled.remove(last).length + step.length;
        step = new Step(Action.COPY, i, step.type, length, length);
      }
      compiled.add(step);
    }
    references = anyReference;
    steps = compiled.toArray(new Step[0]);
  }

  /** Whether the records of a template define or withdraw common properties. */
  public static boolean isScopedById(Template template) {
    return template.scopeCount() == 1 && isId(template.field(0));
  }

  public Template template() {
    return template;
  }

  /** Whether its records define common properties (RFC 5473 section 3.2). */
  public boolean isDefinition() {
    return commonProperties && template.fieldCount() > 1;
  }

  /** Whether its records withdraw common properties (RFC 5473 section 5). */
  public boolean isWithdrawal() {
    return commonProperties && template.fieldCount() == 1;
  }

  /** Whether its records refer to common properties. */
  public boolean hasReferences() {
    return references;
  }

  /** Whether its records are plain as they come, and all of one length. */
  public boolean isPlain() {
    return !commonProperties
        && steps.length == 1
        && steps[0].action == Action.COPY
        && template.fieldCount() <= Unfolder.MAX_FIELDS;
  }

  /** Roughly the memory that the template and its steps take. */
  public int footprint() {
    return 256 + 192 * template.fieldCount();
  }

  /** The first field that is content: a definition's own id is not. */
  int firstField() {
    return commonProperties ? 1 : 0;
  }

  static boolean isId(Field field) {
    return field.element().is(Iana.COMMON_PROPERTIES_ID);
  }

  private static Step step(int index, Field field) {
    DataType type = field.element().type();
    int plainLength = field.plain().length();
    Action action;
    if (isId(field)) {
      action = Action.EXPAND;
    } else if (field.isVariable()) {
      action = Action.COPY_VARIABLE;
    } else if (plainLength == field.length()) {
      action = Action.COPY;
    } else {
      action =
          type.isUnsigned() && plainLength <= Long.BYTES ? Action.WIDEN_UNSIGNED : Action.WIDEN;
    }
    return new Step(action, index, type, field.length(), plainLength);
  }
}
