package dev.flowfold.cli;

import dev.flowfold.collector.CollectorSession;
import dev.flowfold.exporter.Carriage;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.exporter.ExportSession;
import dev.flowfold.file.Output;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.render.Inspection;
import dev.flowfold.render.WireCensus;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** IPFIX in, a report on its wire form out. */
@Command(
    name = "inspect",
    customSynopsis = "flowfold inspect FILE [OPTIONS]",
    description = {
      "Show what is on the wire, and where the octets went.",
      "",
      "  flowfold inspect web.ipfix",
      ""
    })
final class InspectCommand extends Job {
  @Parameters(paramLabel = "FILE", description = "An IPFIX file, or - for standard input.")
  String path = "";

  @Option(
      order = 1,
      names = "--all",
      description = "Show every template, not only the 40 that carry most.")
  boolean all;

  @Override
  void run(Invocation run) throws IOException {
    run.checkPaths(List.of(path), List.of("-"));
    WireCensus census = new WireCensus();
    Trial trial = new Trial();
    InputFiles.read(
        run,
        List.of(path),
        trial,
        new IpfixFiles(trial, run.stages().newCollector()) {
          @Override
          void accept(CollectorSession session, byte[] message, int length)
              throws MalformedMessageException {
            try {
              census.accept(message, length);
            } finally {
              super.accept(session, message, length);
            }
          }
        });
    trial.close();
    if (trial.opened) {
      Inspection.Sizes sizes =
          new Inspection.Sizes(trial.counts.plainOctets(), trial.counts.octets());
      new Inspection(census).print(path, sizes, all, Output.standard(run.standardOutput()));
    }
  }

  /** Folds the records to nowhere, to learn their plain and their folded size. */
  private static final class Trial implements Target {
    final ExportCounts counts = new ExportCounts();
    final ExportSession session =
        new ExportSession(
            FoldOptions.DEFAULTS, Carriage.RELIABLE, (message, length, expendable) -> {}, counts);
    boolean opened;

    @Override
    public List<String> paths() {
      return List.of();
    }

    @Override
    public boolean prints() {
      return false;
    }

    @Override
    public void open() {
      opened = true;
    }

    @Override
    public void accept(Batch batch) {
      session.accept(batch, 0);
    }

    @Override
    public void close() {
      session.finish(0);
    }
  }
}
