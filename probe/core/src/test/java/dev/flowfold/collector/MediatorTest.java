package dev.flowfold.collector;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Wire;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;

class MediatorTest {
  private static final Template PORTS = Template.of("sourceTransportPort");

  private final Collected out = new Collected();

  @Test
  void leavesALoneFileAsItIs() {
    new Mediator(Mediator.Announcing.PEERS, false, out)
        .accept(batch(new Origin("a", null), 7, PORTS, "0050"));
    assertThat(out.rows).containsExactly(new Collected.Row(7, PORTS, "0050", 0));
  }

  @Test
  void givesASecondSourcesDomainAnotherIdAndSaysWhoseEachIs() {
    Mediator mediator = new Mediator(Mediator.Announcing.PEERS, false, out);
    mediator.accept(batch(peer("192.0.2.1", 1000), 7, PORTS, "0050"));
    mediator.accept(batch(peer("192.0.2.2", 2000), 7, PORTS, "01bb"));
    int spare = out.rows.get(3).domain();
    assertThat(spare).isNotEqualTo(7);
    assertThat(out.rows.get(2).names())
        .containsExactly(
            "observationDomainId",
            "originalExporterIPv4Address",
            "originalObservationDomainId",
            "exporterTransportPort");
    assertThat(out.hex())
        .containsExactly(
            "00000007c00002010000000703e8",
            "0050",
            "%08xc00002020000000707d0".formatted(spare),
            "01bb");
  }

  @Test
  void givesAnExporterThatReconnectsItsDomainBack() {
    Mediator mediator = new Mediator(Mediator.Announcing.NONE, false, out);
    Origin first = peer("192.0.2.1", 1000);
    mediator.accept(batch(first, 7, PORTS, "0001"));
    mediator.ended(first);
    mediator.accept(batch(peer("192.0.2.2", 1000), 7, PORTS, "0002"));
    mediator.accept(batch(peer("192.0.2.1", 1001), 7, PORTS, "0003"));
    assertThat(out.rows).extracting(row -> row.domain() == 7).containsExactly(true, false, true);
  }

  @Test
  void addsTheOriginToEachRecordWhenAsked() {
    new Mediator(Mediator.Announcing.NONE, true, out)
        .accept(batch(peer("192.0.2.1", 1000), 7, PORTS, "0050"));
    assertThat(out.hex()).containsExactly("0050" + "c0000201" + "00000007" + "03e8");
  }

  @Test
  void keepsAnOptionsRecordAboutItsOwnDomainTrue() {
    Mediator mediator = new Mediator(Mediator.Announcing.NONE, false, out);
    Template options = Template.options(1, "observationDomainId", "samplingInterval");
    mediator.accept(batch(new Origin("a", null), 7, options, "00000007 00000001"));
    mediator.accept(batch(new Origin("b", null), 7, options, "00000007 00000002"));
    assertThat(out.rows)
        .allSatisfy(row -> assertThat(row.get("observationDomainId")).isEqualTo(row.domain()));
    assertThat(out.rows.get(1).domain()).isNotEqualTo(7);
  }

  @Test
  void keepsStatisticsInDomainZeroAboutTheirOwnSourcesDomain() {
    Mediator mediator = new Mediator(Mediator.Announcing.NONE, false, out);
    Origin second = new Origin("b", null);
    mediator.accept(batch(new Origin("a", null), 7, PORTS, "0001"));
    mediator.accept(batch(second, 7, PORTS, "0002"));
    mediator.accept(
        batch(
            second,
            0,
            Template.options(1, "observationDomainId", "samplingInterval"),
            "00000007 00000002"));
    assertThat(out.hex()).endsWith("%08x00000002".formatted(out.rows.get(1).domain()));
  }

  private static Origin peer(String address, int port) {
    return new Origin(address, new InetSocketAddress(address, port));
  }

  private static Batch batch(Origin origin, int domain, Template template, String hex) {
    Batch batch = new Batch(Series.of(origin, domain, template));
    batch.add(Wire.hex(hex), 0, Wire.hex(hex).length);
    return batch;
  }
}
