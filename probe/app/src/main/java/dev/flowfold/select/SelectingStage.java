package dev.flowfold.select;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.RecordBuilder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** An Intermediate Flow Selection Process with one selector. Options records always pass. */
final class SelectingStage implements Stage {
  private static final int MAX_ENDED = 8192;

  /** Origins whose end is not passed on yet, since flows of theirs may still be held. */
  private final Set<Origin> ended = new LinkedHashSet<>();

  private final FlowView flow = new FlowView();
  private final MacroFlow reported = new MacroFlow();
  private final int id;
  private final FlowSelector.Method method;
  private final boolean live;
  private final Verdicts verdicts;
  private final Chooser chooser;
  private final BatchSink sink;

  SelectingStage(
      int id, FlowSelector.Method method, FlowSelector.Surroundings around, BatchSink sink) {
    this.id = id;
    this.method = method;
    this.live = around.live();
    this.verdicts = new Verdicts(sink);
    this.chooser = method.start(around, verdicts);
    this.sink = sink;
  }

  @Override
  public void accept(Batch batch) {
    if (!ended.isEmpty() && ended.remove(batch.series().origin())) {
      sink.ended(batch.series().origin());
    }
    if (batch.template().isOptions()) {
      flow.learn(batch);
      sink.accept(batch);
      return;
    }
    verdicts.nowMillis = live ? verdicts.nowMillis : 1000 * batch.exportTimeSeconds();
    flow.enter(batch);
    chooser.enter(batch);
    for (int at = 0; at < batch.length(); at = batch.next(at)) {
      flow.moveTo(at);
      counts().observed().add(1, flow.packets(), flow.octets());
      chooser.offer(batch, flow);
    }
    verdicts.flush();
  }

  @Override
  public void ended(Origin origin) {
    flow.forget(origin);
    ended.add(origin);
    passOnEnds();
  }

  @Override
  public void advance(long epochMillis) {
    verdicts.nowMillis = epochMillis;
    chooser.release(epochMillis);
    verdicts.flush();
    passOnEnds();
  }

  @Override
  public void finish() {
    chooser.release(Long.MAX_VALUE);
    verdicts.flush();
    passOnEnds();
  }

  private void passOnEnds() {
    while (!ended.isEmpty() && (ended.size() > MAX_ENDED || counts().held().flows() == 0)) {
      Origin oldest = ended.iterator().next();
      ended.remove(oldest);
      sink.ended(oldest);
    }
  }

  @Override
  public StageCounts counts() {
    return verdicts.counts;
  }

  /** RFC 7014 section 8. */
  @Override
  public List<RecordBuilder> report(boolean opening) {
    RecordBuilder settings = new RecordBuilder().scope("selectorId", id);
    method.describe(settings);
    if (opening) {
      return List.of(settings);
    }
    MacroFlow news = new MacroFlow();
    news.add(counts().passed());
    news.subtract(reported);
    reported.add(news);
    return List.of(
        settings,
        new RecordBuilder()
            .scope("selectorId", id)
            .add("selectorIDTotalFlowsObserved", counts().observed().flows())
            .add("selectorIDTotalFlowsSelected", counts().passed().flows())
            .add("flowSelectedFlowDeltaCount", news.flows())
            .add("flowSelectedPacketDeltaCount", news.packets())
            .add("flowSelectedOctetDeltaCount", news.octets()));
  }
}
