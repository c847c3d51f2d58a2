package dev.flowfold.collector;

import dev.flowfold.fold.WireLayout;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import org.jspecify.annotations.Nullable;

/** A template that an exporter has announced, and the series that its records last belonged to. */
final class ReceivedTemplate {
  final int id;
  final WireLayout layout;
  long receivedNanos;
  @Nullable Series series;

  /** What its series takes beyond the template itself. */
  long seriesOctets;

  /** The records that wait with it. */
  int holders;

  ReceivedTemplate(int id, Template template, long receivedNanos) {
    this.id = id;
    this.layout = new WireLayout(template);
    this.receivedNanos = receivedNanos;
  }

  Template template() {
    return layout.template();
  }
}
