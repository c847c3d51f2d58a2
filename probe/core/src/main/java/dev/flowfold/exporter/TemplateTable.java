package dev.flowfold.exporter;

import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Template;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The templates that an exporter has announced in one Observation Domain, and their ids. */
final class TemplateTable {
  /** The most templates alive in a domain; the one unused for longest then makes way. */
  static final int MAX_TEMPLATES = 4000;

  /**
   * Ids for templates of our own making begin here when the records are another exporter's, whose
   * own ids may have to be kept and are mostly low.
   */
  static final int FIRST_ID_BESIDE_FOREIGN = 0xF000;

  /** A template under an id. */
  static final class Entry {
    final int id;
    final Template template;

    /** How many more messages that use it should also carry it. */
    int copiesDue;

    long sentNanos;
    long sentInMessage = -1;
    long usedNanos;

    Entry(int id, Template template, int copiesDue) {
      this.id = id;
      this.template = template;
      this.copiesDue = copiesDue;
    }
  }

  private final Map<Integer, Entry> byId = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Template, Entry> byTemplate = new HashMap<>();
  private int nextId;

  TemplateTable(int firstId) {
    nextId = firstId;
  }

  boolean contains(Template template) {
    return byTemplate.containsKey(template);
  }

  @Nullable Entry withId(int id) {
    return byId.get(id);
  }

  @Nullable Entry find(Template template) {
    Entry entry = byTemplate.get(template);
    return entry == null ? null : byId.get(entry.id);
  }

  List<Entry> all() {
    return List.copyOf(byId.values());
  }

  boolean isFull() {
    return byId.size() >= MAX_TEMPLATES;
  }

  /** The entry unused for longest, or null if there is none. */
  @Nullable Entry stalest() {
    return byId.isEmpty() ? null : byId.values().iterator().next();
  }

  /** Goes round all ids before it uses one again, which gives a lossy collector time to forget. */
  int freeId() {
    int id;
    do {
      id = nextId;
      nextId = id == Message.LAST_TEMPLATE_ID ? Message.FIRST_TEMPLATE_ID : id + 1;
    } while (byId.containsKey(id));
    return id;
  }

  Entry add(int id, Template template, int copies) {
    Entry entry = new Entry(id, template, copies);
    byId.put(id, entry);
    byTemplate.putIfAbsent(template, entry);
    return entry;
  }

  void remove(Entry entry) {
    byId.remove(entry.id);
    byTemplate.remove(entry.template, entry);
  }
}
