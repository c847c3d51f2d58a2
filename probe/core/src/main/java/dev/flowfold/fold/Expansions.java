package dev.flowfold.fold;

import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds an unfolded record's template without building it each time. The layouts met while
 * unfolding, in order, determine the template, so they are the path through a trie that caches it.
 */
final class Expansions {
  /** The cache starts again when its nodes and fields number this many. */
  private static final int MAX_WEIGHT = 16 * 1024;

  private static final class Node {
    final Map<WireLayout, Node> children = new HashMap<>(2);
    @Nullable WireLayout lastLayout;
    @Nullable Node lastChild;
    @Nullable Template template;
  }

  private final Map<Template, Template> interned = new HashMap<>();
  private Node root = new Node();
  private Node node = root;
  private WireLayout[] met = new WireLayout[8];
  private int metCount;
  private int weight;

  void begin(WireLayout layout) {
    if (weight > MAX_WEIGHT) {
      root = new Node();
      interned.clear();
      weight = 0;
    }
    node = root;
    metCount = 0;
    enter(layout);
  }

  @SuppressWarnings("ReferenceEquality") // A layout is equal only to itself.
  void enter(WireLayout layout) {
    if (metCount == met.length) {
      met = Arrays.copyOf(met, 2 * metCount);
    }
    met[metCount++] = layout;
    Node child = node.lastLayout == layout ? node.lastChild : node.children.get(layout);
    if (child == null) {
      child = new Node();
      node.children.put(layout, child);
      weight += layout.template().fieldCount();
    }
    if (child != node.lastChild) {
      node.lastLayout = layout;
      node.lastChild = child;
    }
    node = child;
  }

  Template template() {
    Template template = node.template;
    if (template == null) {
      template = interned.computeIfAbsent(build(), built -> built);
      node.template = template;
      weight += template.fieldCount();
    }
    return template;
  }

  private Template build() {
    Iterator<WireLayout> layouts = Arrays.asList(met).iterator();
    Template wire = layouts.next().template();
    List<Field> fields = new ArrayList<>();
    int scopes = 0;
    for (int i = 0; i < wire.fieldCount(); i++) {
      add(wire.field(i), layouts, fields);
      if (i < wire.scopeCount()) {
        scopes = fields.size();
      }
    }
    return new Template(scopes, fields);
  }

  private static void add(Field field, Iterator<WireLayout> layouts, List<Field> fields) {
    if (!WireLayout.isId(field)) {
      fields.add(field.plain());
      return;
    }
    WireLayout definition = layouts.next();
    for (int i = definition.firstField(); i < definition.template().fieldCount(); i++) {
      add(definition.template().field(i), layouts, fields);
    }
  }
}
