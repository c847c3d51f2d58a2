package dev.flowfold.cli;

import static java.util.Objects.requireNonNull;

import dev.flowfold.aggregate.AggregateOptions;
import dev.flowfold.aggregate.Intervals;
import dev.flowfold.topic.SharedJob;
import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** IPFIX in, IPFIX out. */
@Command(
    name = "relay",
    customSynopsis = "flowfold relay SOURCE... -o DESTINATION... [OPTIONS]",
    description = {
      "Pass IPFIX on, folded or with --plain unfolded.",
      "",
      "  flowfold relay router.ipfix -o folded.ipfix",
      "  flowfold relay tcp://0.0.0.0 --plain -o udp://127.0.0.1:9995    # in front of nfcapd",
      "  flowfold relay udp://0.0.0.0:2055 -o tcp://hq.example           # fold a router's export",
      ""
    })
final class RelayCommand extends Job {
  static final String DESTINATION =
      "A file, - for standard output, or udp://, tcp://, tls:// or sctp://HOST[:PORT], or"
          + " kafka://HOST:PORT/TOPIC. Repeatable; options after a ? hold for that one alone.";

  @Option(
      order = 2,
      names = {"-o", "--output"},
      paramLabel = "DESTINATION",
      description = DESTINATION)
  List<String> outputs = new ArrayList<>();

  @Mixin SourceFlags sourceFlags = new SourceFlags();
  @Mixin StageFlags stageFlags = new StageFlags();
  @Mixin OutputFlags outputFlags = new OutputFlags();

  @Mixin ServiceFlags serviceFlags = new ServiceFlags();

  @Override
  void run(Invocation run) throws IOException {
    if (outputs.isEmpty()) {
      throw new UsageException(
          "there is nowhere to relay to; add -o DESTINATION, or print with 'flowfold collect'");
    }
    List<Endpoint> ends = new ArrayList<>(sourceFlags.endpoints());
    if (stageFlags.key != null && Worker.suits(ends, sourceFlags.topics, outputs)) {
      share(run, sourceFlags.topics.among(ends));
      return;
    }
    Destinations target =
        new Destinations(run, outputs, outputFlags, sourceFlags.pace(), null, false);
    for (Endpoint destination : target.endpoints()) {
      if (!(destination instanceof Endpoint.File)
          && sourceFlags.endpoints().contains(destination)) {
        throw new UsageException(
            destination + " is both a source and a destination; records would go round for ever");
      }
      ends.add(destination);
    }
    outputFlags.session.checkTlsIsUsed(ends);
    Pipeline pipeline = sourceFlags.pipeline(run, target, stageFlags, 0);
    new Intake(run, sourceFlags, outputFlags.session, serviceFlags, pipeline).drain(true);
  }

  private void share(Invocation run, List<Endpoint.Topic> sources) throws IOException {
    AggregateOptions options =
        requireNonNull(stageFlags.aggregation(Pipeline.USUAL_LATENESS, 0, true));
    if (options.emptyIntervals() || sourceFlags.tagOrigin) {
      throw new UsageException(
          "workers that share a --group take neither --empty-intervals nor --tag-origin; leave it"
              + " out");
    }
    if (options.intervals().equals(Intervals.NONE) && !sourceFlags.topics.untilEnd) {
      throw new UsageException(
          "workers that share a --group need to know when to write; add --interval or --until-end");
    }
    List<String> selectors = stageFlags.selectors;
    int before = stageFlags.selectorsBefore();
    new Worker(run, sources, sourceFlags.topics, outputs, outputFlags, serviceFlags)
        .work(
            new SharedJob.Aggregation(options),
            Worker.selecting(selectors.subList(0, before)),
            Worker.selecting(selectors.subList(before, selectors.size())));
  }
}
