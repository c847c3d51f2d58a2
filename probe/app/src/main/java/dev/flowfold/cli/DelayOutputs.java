package dev.flowfold.cli;

import dev.flowfold.delay.DelayRecords;
import dev.flowfold.delay.Findings;
import dev.flowfold.delay.Leg;
import dev.flowfold.delay.Outcome;
import dev.flowfold.delay.Period;
import dev.flowfold.file.Output;
import dev.flowfold.render.DelayPrinter;
import dev.flowfold.render.DelayReport;
import dev.flowfold.render.Escapes;
import dev.flowfold.render.Format;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Where the correlator's findings go: text, IPFIX and the HTML report. */
final class DelayOutputs implements Findings, Lifecycle {
  private final List<DelayRecords> records = new ArrayList<>();
  private final List<Target> targets = new ArrayList<>();
  private final Set<Leg> warned = new HashSet<>();
  private final Invocation run;
  private final boolean severalLegs;
  private final boolean live;
  private final @Nullable String report;
  private @Nullable DelayPrinter printer;

  DelayOutputs(Invocation run, boolean severalLegs, boolean live, @Nullable String report) {
    this.run = run;
    this.severalLegs = severalLegs;
    this.live = live;
    this.report = report;
  }

  void add(DelayRecords.Kind kind, int domain, Target target) {
    targets.add(target);
    records.add(new DelayRecords(kind, severalLegs, domain, target));
  }

  void printSummaries(Format format, int flows) {
    printer = new DelayPrinter(format, flows, Output.standard(run.standardOutput()));
  }

  @Override
  public void packet(Outcome outcome) {
    for (int i = 0; i < records.size(); i++) {
      records.get(i).packet(outcome);
    }
  }

  @Override
  public void period(Leg leg, Period period) {
    records.forEach(each -> each.period(leg, period));
    print(leg, period);
    // Someone who watches a live run should not have to stop it to learn what is wrong.
    if (live && !warned.contains(leg) && warn(leg)) {
      warned.add(leg);
    }
  }

  /** Says what there is to say of the whole run. */
  void conclude(List<Leg> legs) throws IOException {
    if (report != null) {
      try (Output out =
          report.equals("-") ? Output.standard(run.standardOutput()) : Output.create(report)) {
        DelayReport.write(legs, out);
      }
    }
    for (Leg leg : legs) {
      print(leg, leg.ledger().whole());
      warn(leg);
    }
  }

  @Override
  public List<String> paths() {
    List<String> paths = new ArrayList<>(report == null ? List.of() : List.of(report));
    targets.forEach(target -> paths.addAll(target.paths()));
    paths.addAll(printer == null ? List.of() : List.of("-"));
    return paths;
  }

  @Override
  public boolean prints() {
    return true;
  }

  @Override
  public void check() throws IOException {
    if (report != null && !report.equals("-")) {
      Output.check(report);
    }
    for (Target target : targets) {
      target.check();
    }
  }

  @Override
  public void open() throws IOException {
    check();
    for (Target target : targets) {
      target.open();
    }
    run.begin();
  }

  @Override
  public void pause(boolean endless) {
    records.forEach(DelayRecords::flush);
    targets.forEach(target -> target.pause(endless));
  }

  @Override
  public void close() {
    records.forEach(DelayRecords::flush);
    targets.forEach(Target::close);
  }

  /** When standard output's reader has gone, the other outputs are still wanted. */
  private void print(Leg leg, Period period) {
    try {
      if (printer != null) {
        printer.print(leg, period);
      }
    } catch (UncheckedIOException e) {
      printer = null;
      run.fail(e);
      if (targets.isEmpty() && report == null) {
        run.stop().make();
      }
    }
  }

  private static boolean warn(Leg leg) {
    List<String> warnings = leg.warnings();
    warnings.forEach(
        warning ->
            LoggerFactory.getLogger(DelayOutputs.class).warn("{}", Escapes.forTerminal(warning)));
    return !warnings.isEmpty();
  }
}
