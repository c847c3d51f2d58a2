package dev.flowfold.cli;

import dev.flowfold.collector.TypeReader;
import dev.flowfold.exporter.TypeAnnouncer;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.select.FlowSelector;
import dev.flowfold.topic.Kafka;
import dev.flowfold.topic.SharedJob;
import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Runs this process as one of those that share a job between topics. */
record Worker(
    Invocation run,
    List<Endpoint.Topic> sources,
    TopicFlags topics,
    List<String> outputs,
    OutputFlags general,
    ServiceFlags service)
    implements Lifecycle {
  /** Whether a command's ends are those of a shared job. */
  static boolean suits(List<Endpoint> sources, TopicFlags topics, List<String> outputs) {
    return topics.group != null
        && topics.among(sources).size() == sources.size()
        && outputs.size() == 1
        && Address.parse(outputs.get(0)).endpoint() instanceof Endpoint.Topic;
  }

  /**
   * A worker sees only its share of the flows, so only selectors that look at one flow at a time
   * come out the same.
   */
  static UnaryOperator<BatchSink> selecting(List<String> texts) {
    List<FlowSelector> selectors = StageFlags.parse(texts);
    if (!selectors.stream().allMatch(FlowSelector::isStateless)) {
      throw new UsageException(
          "workers that share a --group can select flows only by match or hash; do the rest in"
              + " another relay");
    }
    return sink -> {
      BatchSink first = sink;
      for (int i = selectors.size() - 1; i >= 0; i--) {
        first =
            selectors
                .get(i)
                .start(i + 1, new FlowSelector.Surroundings(0, false, null, null), first);
      }
      return first;
    };
  }

  void work(SharedJob.Task task, UnaryOperator<BatchSink> before, UnaryOperator<BatchSink> after)
      throws IOException {
    Address address = Address.parse(outputs.get(0));
    OutputFlags flags = address.over(general, OutputFlags::new);
    Endpoint.Topic destination = (Endpoint.Topic) address.endpoint();
    if (sources.stream().anyMatch(source -> !source.servers().equals(destination.servers()))) {
      throw new UsageException(
          "a shared job reads and writes in one transaction, so in one cluster; name the same"
              + " brokers in every address");
    }
    if (Stream.concat(sources.stream(), Stream.of(destination)).distinct().count()
        <= sources.size()) {
      throw new UsageException("a topic is named twice; give each end its own");
    }
    int enterprise = flags.enterprise();
    Kafka kafka = Kafka.load();
    kafka.depot(destination, flags.session.kafkaSettings);
    SharedJob job =
        new SharedJob(
            sources,
            destination,
            flags.session.kafkaSettings,
            topics.reading(),
            task,
            sink -> new TypeReader(before.apply(sink)),
            sink -> after.apply(new TypeAnnouncer(enterprise, Long.MAX_VALUE, sink)),
            flags.folding(),
            run.stages().newCollector(),
            run.stages().newResults(destination.toString()));
    service.run(
        run,
        this,
        () -> {
          run.say("Working in group " + topics.group + ".");
          kafka.work(job, run.stop()::isMade);
          run.begin();
        });
  }

  @Override
  public List<String> paths() {
    return List.of();
  }

  @Override
  public boolean prints() {
    return false;
  }

  @Override
  public void open() {}

  @Override
  public void close() {}
}
