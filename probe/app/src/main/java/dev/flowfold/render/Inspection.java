package dev.flowfold.render;

import static java.util.Objects.requireNonNull;

import dev.flowfold.fold.WireLayout;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Template;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The report of {@code flowfold inspect}. */
public final class Inspection {
  private static final int MOST_TEMPLATES = 40;

  /** The octets of the same records written plain, and folded afresh. */
  public record Sizes(long plain, long folded) {}

  private final WireCensus census;
  private final RecordText records = new RecordText();
  private final Text text = new Text();

  public Inspection(WireCensus census) {
    this.census = census;
  }

  /** Prints the report; {@code all} shows every template, however many there are. */
  public void print(String name, Sizes sizes, boolean all, OutputStream out) {
    text.add(Escapes.forTerminal(name))
        .add(": " + Figures.counted(census.total(), "octet"))
        .add(" in " + Figures.counted(census.messages, "message"))
        .add(census.isFolded() ? ", folded\n" : ", not folded\n")
        .add(Figures.counted(census.records, "record"))
        .add(", " + Figures.counted(census.optionsRecords, "options record"))
        .add(", " + Figures.counted(census.definitions, "definition"))
        .add(", " + Figures.counted(census.withdrawals, "withdrawal"))
        .add(", " + Figures.counted(census.usages.size(), "template"))
        .add(", " + Figures.counted(census.domains.size(), "domain"))
        .add("\n" + verdict(sizes) + "\n");
    breakdown();
    mostUsed();
    templates(all ? WireCensus.MAX_TEMPLATES : MOST_TEMPLATES);
    text.drainTo(out);
  }

  private String verdict(Sizes sizes) {
    long now = census.total();
    if (census.isFolded()) {
      return "Plain, it would take "
          + Figures.counted(sizes.plain, "octet")
          + "; folding "
          + saving(sizes.plain, now, "saves");
    }
    return "Folded, it would take "
        + Figures.counted(sizes.folded, "octet")
        + "; folding "
        + saving(now, sizes.folded, "would save");
  }

  private static String saving(long before, long after, String verb) {
    return verb
        + " "
        + (after < before ? Figures.percent(before - after, before) : "nothing")
        + ".";
  }

  private void breakdown() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("", "octets", "share", "a record"));
    census.octets.forEach((part, octets) -> rows.add(share(part.label, octets)));
    rows.add(share("total", census.total()));
    text.add("\nWhere the octets went\n");
    grid(rows);
  }

  private List<String> share(String label, long octets) {
    return List.of(
        label,
        Figures.grouped(octets),
        Figures.percent(octets, census.total()),
        Figures.ratio(octets, census.records + census.optionsRecords));
  }

  private void mostUsed() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("uses", "domain", "id", "properties"));
    for (WireCensus.Shared shared : census.mostUsed()) {
      List<String> pairs = new ArrayList<>();
      Map<String, String> fields = records.of(shared.name.template(), shared.record, 0, Map.of());
      String id = requireNonNull(fields.remove("commonPropertiesId"));
      fields.forEach(
          (field, value) ->
              pairs.add(field.replaceAll("(?<=^commonPropertiesId)#\\d+", "") + "=" + value));
      String domain = Integer.toUnsignedString(shared.name.domain());
      rows.add(List.of(Figures.grouped(shared.uses), domain, id, String.join(" ", pairs)));
    }
    if (rows.size() > 1) {
      text.add("\nMost used definitions\n");
      grid(rows);
    }
  }

  private void templates(int most) {
    List<WireCensus.Usage> usages = new ArrayList<>(census.usages.values());
    usages.sort((a, b) -> Long.compare(b.octets, a.octets));
    usages.stream().limit(most).forEach(this::template);
    if (usages.size() > most) {
      text.add(
          "\nAnd "
              + Figures.counted(usages.size() - most, "smaller template")
              + "; --all shows them.\n");
    }
  }

  /** A line for each field, and a column for each sample record. */
  private void template(WireCensus.Usage usage) {
    Template template = usage.name.template();
    String noun = template.isOptions() ? "options record" : "record";
    if (WireLayout.isScopedById(template)) {
      noun = template.fieldCount() > 1 ? "definition" : "withdrawal";
    }
    text.add(template.isOptions() ? "\nOptions template " : "\nTemplate ")
        .add(usage.name.id() + " of domain " + Integer.toUnsignedString(usage.name.domain()))
        .add(
            ": "
                + Figures.counted(usage.records, noun)
                + " in "
                + Figures.counted(usage.octets, "octet"))
        .add(
            usage.announcements > 1
                ? ", announced " + Figures.counted(usage.announcements, "time")
                : "")
        .add('\n');
    List<String> heading = new ArrayList<>(List.of("field", "octets"));
    List<Map<String, String>> samples = new ArrayList<>();
    for (byte[] sample : usage.samples) {
      samples.add(records.of(template, sample, 0, Map.of()));
      heading.add(noun + " " + samples.size());
    }
    List<List<String>> rows = new ArrayList<>(List.of(heading));
    List<String> sections = new ArrayList<>();
    List<@Nullable String> names = FieldNames.of(template);
    for (int i = 0; i < template.fieldCount(); i++) {
      Field field = template.field(i);
      List<String> row = new ArrayList<>();
      row.add(field.element().name() + (i < template.scopeCount() ? " (scope)" : ""));
      row.add(field.isVariable() ? "variable" : Integer.toString(field.length()));
      for (Map<String, String> sample : samples) {
        String value = sample.getOrDefault(names.get(i), "");
        boolean decoded = Sections.isDecoded(field.element().name());
        row.add(decoded ? "see below" : shortened(value));
        if (decoded) {
          sections.add("  " + heading.get(row.size() - 1) + ": " + value + "\n");
        }
      }
      rows.add(row);
    }
    grid(rows);
    sections.forEach(text::add);
  }

  private static String shortened(String value) {
    return value.length() <= 40 ? value : value.substring(0, 37) + "...";
  }

  private void grid(List<List<String>> rows) {
    Grid.print(rows, "  ", text);
  }
}
