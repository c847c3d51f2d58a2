package dev.flowfold.cli;

import dev.flowfold.render.Format;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** IPFIX in, text out. */
@Command(
    name = "collect",
    customSynopsis = "flowfold collect SOURCE... [OPTIONS]",
    description = {
      "Print the records of IPFIX, folded or not.",
      "",
      "  flowfold collect web.ipfix",
      "  flowfold collect web.ipfix --format csv > web.csv",
      "  flowfold collect udp://0.0.0.0 --format json --tag-origin",
      ""
    })
final class CollectCommand extends Job {
  @Option(
      order = 1,
      names = "--format",
      paramLabel = "FORMAT",
      description = "table (the default), json (one object a line) or csv.")
  Format format = Format.TABLE;

  @Mixin SourceFlags sourceFlags = new SourceFlags();
  @Mixin SessionFlags sessionFlags = new SessionFlags();

  @Mixin ServiceFlags serviceFlags = new ServiceFlags();

  @Override
  void run(Invocation run) throws IOException {
    sessionFlags.checkTlsIsUsed(sourceFlags.endpoints());
    sourceFlags.drain(run, new Printout(run, format), sessionFlags, serviceFlags, false);
  }
}
