package dev.flowfold.cli;

import static java.util.Objects.requireNonNull;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.Mediator;
import dev.flowfold.collector.TypeReader;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.reception.Reception;
import dev.flowfold.topic.Kafka;
import dev.flowfold.topic.TopicReader;
import dev.flowfold.transport.Admittance;
import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.Port;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the sources of {@code relay} or {@code collect} into a target. */
record Intake(
    Invocation run, SourceFlags flags, SessionFlags session, ServiceFlags service, Target target) {
  /**
   * Reads the files, then listens until the run is stopped; and closes the target.
   *
   * @param announces whether options records tell whose each domain is
   */
  void drain(boolean announces) throws IOException {
    if (flags.sources.isEmpty()) {
      throw new UsageException("there is nothing to read; name a file, or an address to listen on");
    }
    List<String> paths = new ArrayList<>();
    List<Port> ports = new ArrayList<>();
    for (Address address : flags.addresses()) {
      Port port = address.port(session);
      if (port != null) {
        ports.add(port);
      } else if (address.endpoint() instanceof Endpoint.File) {
        paths.add(address.endpoint().toString());
      }
    }
    boolean subscribes = !flags.topics.among(flags.endpoints()).isEmpty();
    if (subscribes && !ports.isEmpty()) {
      throw new UsageException("one process cannot both listen and read a topic; run one for each");
    }
    Admittance admittance = flags.listening.admittance();
    run.checkPaths(paths, target.paths());
    Mediator.Announcing announcing =
        !announces
            ? Mediator.Announcing.NONE
            : flags.sources.size() > 1 || subscribes
                ? Mediator.Announcing.ALL
                : Mediator.Announcing.PEERS;
    BatchSink sink =
        new TypeReader(
            announces || flags.tagOrigin
                ? new Mediator(announcing, flags.tagOrigin, target)
                : target);
    for (Port port : service.check ? ports : List.<Port>of()) {
      port.check();
    }
    if (subscribes) {
      subscribe(paths, sink);
    } else {
      service.run(run, target, () -> read(paths, ports, admittance, sink));
    }
  }

  /** The subscriptions outlast the target, so that their last commit comes after its last write. */
  private void subscribe(List<String> paths, BatchSink sink) throws IOException {
    Kafka kafka = Kafka.load();
    Map<Kafka.Subscription, TopicReader> subscriptions = new LinkedHashMap<>();
    boolean[] sound = {true};
    try {
      service.run(
          run,
          target,
          () -> {
            CollectorCounts counts = run.stages().newCollector();
            for (Address address : flags.addresses()) {
              if (address.endpoint() instanceof Endpoint.Topic topic) {
                Path settings = address.over(session, SessionFlags::new).kafkaSettings;
                subscriptions.put(
                    kafka.subscribe(
                        topic, settings, flags.topics.reading(), () -> sound[0] && target.drain()),
                    new TopicReader(topic.toString(), sink, counts));
                run.say("Reading " + topic + ".");
              }
            }
            target.open();
            InputFiles.read(run, paths, target, new IpfixFiles(sink, counts));
            readInTurn(run, subscriptions, () -> target.pause(!flags.topics.untilEnd));
          });
    } catch (IOException | RuntimeException | Error e) {
      sound[0] = false;
      throw e;
    } finally {
      subscriptions.keySet().forEach(Kafka.Subscription::close);
    }
  }

  private void read(List<String> paths, List<Port> ports, Admittance admittance, BatchSink sink)
      throws IOException {
    CollectorCounts counts = run.stages().newCollector();
    try (Reception reception =
        ports.isEmpty() ? null : Reception.open(ports, admittance, sink, counts)) {
      if (reception != null) {
        target.open();
        reception.addresses().forEach(address -> run.say("Listening on " + address + "."));
      }
      InputFiles.read(run, paths, target, new IpfixFiles(sink, counts));
      if (reception != null) {
        reception.serve(run.stop()::isMade, () -> target.pause(true));
      }
    }
  }

  /** Reads subscriptions in turn until all have ended or the run is stopped. */
  static void readInTurn(
      Invocation run, Map<Kafka.Subscription, TopicReader> subscriptions, Runnable onTurn)
      throws IOException {
    List<Kafka.Subscription> open = new ArrayList<>(subscriptions.keySet());
    while (!open.isEmpty() && !run.stop().isMade()) {
      for (Kafka.Subscription subscription : List.copyOf(open)) {
        if (!subscription.poll(requireNonNull(subscriptions.get(subscription)))) {
          open.remove(subscription);
        }
      }
      onTurn.run();
    }
  }
}
