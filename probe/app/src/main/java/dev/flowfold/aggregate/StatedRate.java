package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import java.util.stream.Stream;

/** A packet sampling rate, in whichever elements a template states it. */
final class StatedRate {
  private final Template template;
  private final int whole;
  private final int taken;
  private final int skipped;
  private final int population;
  private final int probability;

  StatedRate(Template template) {
    this.template = template;
    population = template.indexOf("samplingPopulation");
    taken =
        Stream.of("samplingPacketInterval", "samplingTimeInterval", "samplingSize")
            .mapToInt(template::indexOf)
            .max()
            .orElseThrow();
    skipped =
        Math.max(template.indexOf("samplingPacketSpace"), template.indexOf("samplingTimeSpace"));
    int interval = template.indexOf("samplingInterval");
    whole = interval >= 0 ? interval : template.indexOf("samplerRandomInterval");
    // In a flow's own record, a probability is that flow's, and is weighted out.
    probability = template.isOptions() ? template.indexOf("samplingProbability") : -1;
  }

  boolean isStated() {
    return (whole & taken & probability) >= 0;
  }

  /** One packet in how many; 1 if the record makes no sense. */
  double interval(byte[] data, int record) {
    double some = taken < 0 ? 0 : number(data, record, taken);
    double interval;
    if (some > 0 && skipped >= 0 && (whole < 0 || number(data, record, skipped) > 0)) {
      interval = 1 + number(data, record, skipped) / some;
    } else if (whole >= 0) {
      interval = number(data, record, whole);
    } else if (taken >= 0) {
      // Some exporters put the whole interval where the packets taken belong.
      interval = population >= 0 ? number(data, record, population) / some : some;
    } else {
      int start = template.fieldStart(data, record, probability);
      interval = 1 / Octets.real(data, start, template.field(probability).length());
    }
    return interval >= 1 && interval <= 0xFFFF_FFFFL ? interval : 1;
  }

  private double number(byte[] data, int record, int index) {
    return (double) template.unsigned(data, record, index);
  }
}
