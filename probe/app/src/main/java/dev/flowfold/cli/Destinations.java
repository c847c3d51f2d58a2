package dev.flowfold.cli;

import dev.flowfold.delivery.Delivery;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Template;
import dev.flowfold.render.Figures;
import dev.flowfold.transport.Endpoint;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** All the {@code -o} of a command, which each get every batch. */
final class Destinations implements Target {
  private static final int MAX_CHECKED_TEMPLATES = 4096;

  private final Invocation run;
  private final Pace pace;
  private final List<Destination> destinations = new ArrayList<>();
  private final List<Outlet> outlets = new ArrayList<>();

  private final Set<Integer> checkedHashes = new HashSet<>();
  private final Set<Set<Element>> scattered = new HashSet<>();
  private final List<Set<Element>> namedSets = new ArrayList<>();
  private final boolean json;
  private boolean opened;

  Destinations(
      Invocation run,
      List<String> addresses,
      OutputFlags flags,
      Pace pace,
      Delivery.@Nullable Statistics statistics,
      boolean json) {
    this.run = run;
    this.pace = pace;
    this.json = json;
    for (String address : addresses) {
      Destination destination =
          new Destination(address, flags, pace, statistics, json, run.standardOutput());
      destinations.add(destination);
      FoldOptions folding = destination.folding();
      namedSets.addAll(folding == null ? List.of() : folding.commonSets());
    }
    if (paths().contains("-")
        && run.standardOutput() instanceof FileOutputStream
        && Invocation.isTerminal(1)) {
      throw new UsageException(
          "IPFIX is binary, and standard output is a terminal; name a file with -o, or redirect"
              + " it");
    }
  }

  List<Endpoint> endpoints() {
    return destinations.stream().map(Destination::endpoint).toList();
  }

  /** Whether any {@code --common} is in force. */
  boolean hasNamedSets() {
    return !namedSets.isEmpty();
  }

  /** Refuses named sets that could never apply to records of these templates. */
  void checkCommonSets(List<Template> templates) {
    for (Set<Element> set : namedSets) {
      if (templates.stream().noneMatch(template -> FoldOptions.isRunOf(set, template))) {
        throw new UsageException(
            "--common names "
                + set
                + ", which are not neighbouring fields of these records; order them with --fields");
      }
    }
  }

  @Override
  public List<String> paths() {
    List<String> paths = new ArrayList<>();
    for (Destination destination : destinations) {
      if (destination.endpoint() instanceof Endpoint.File file) {
        paths.add(file.path());
      }
    }
    return paths;
  }

  @Override
  public boolean prints() {
    return json;
  }

  @Override
  public void check() throws IOException {
    for (Destination destination : destinations) {
      destination.check();
    }
  }

  /** Collectors come first, so that no file is replaced for a run that cannot take place. */
  @Override
  public void open() throws IOException {
    if (opened) {
      return;
    }
    opened = true;
    check();
    for (boolean files : new boolean[] {false, true}) {
      for (Destination destination : destinations) {
        if (destination.endpoint() instanceof Endpoint.File == files) {
          Outlet outlet = destination.outlet(destinations.size() == 1);
          outlet.start(!pace.isLive());
          outlets.add(outlet);

          run.stages().add(outlet);
          run.stop().listen(outlet::stop);
        }
      }
    }
    run.begin();
  }

  @Override
  public void accept(Batch batch) {
    for (int i = 0; i < destinations.size(); i++) {
      deliver(batch, destinations.get(i));
    }
  }

  @Override
  public List<Branch> branches() {
    return destinations.stream()
        .map(
            each ->
                new Branch(
                    each.endpoint().toString(),
                    each.selectors(),
                    batch -> deliver(batch, each),
                    each::queueLevel))
        .toList();
  }

  @Override
  public DoubleSupplier queueLevel() {
    return () -> destinations.stream().mapToDouble(Destination::queueLevel).max().orElse(0);
  }

  private void deliver(Batch batch, Destination destination) {
    if (!namedSets.isEmpty()) {
      warnOfScatteredSets(batch.template());
    }
    destination.accept(batch);
    stopIfAllHaveFailed();
  }

  @Override
  public void pause(boolean endless) {
    stopIfAllHaveFailed();
  }

  @Override
  public boolean drain() {
    return outlets.stream().allMatch(Outlet::drain);
  }

  private void stopIfAllHaveFailed() {
    for (int i = 0; i < outlets.size(); i++) {
      if (!outlets.get(i).hasFailed()) {
        return;
      }
    }
    if (opened) {
      run.stop().make();
    }
  }

  @Override
  public void close() {
    outlets.forEach(Outlet::end);
    for (Outlet outlet : outlets) {
      Progress progress =
          new Progress(
              () ->
                  outlet.name()
                      + ": "
                      + Figures.counted(outlet.counts().records(), "record")
                      + " sent",
              run.talks());
      try (progress) {
        outlet.finish();
      } catch (IOException e) {
        run.fail(e);
      }
    }
  }

  private void warnOfScatteredSets(Template template) {
    if (checkedHashes.size() == MAX_CHECKED_TEMPLATES || !checkedHashes.add(template.hashCode())) {
      return;
    }
    List<Element> elements = new ArrayList<>();
    for (Field field : template.fields()) {
      elements.add(field.element());
    }
    for (Set<Element> set : namedSets) {
      if (elements.containsAll(set) && !FoldOptions.isRunOf(set, template) && scattered.add(set)) {
        LoggerFactory.getLogger(Destinations.class)
            .warn(
                "--common names {}, which are not neighbours in some records and stay in line"
                    + " there",
                set);
      }
    }
  }
}
