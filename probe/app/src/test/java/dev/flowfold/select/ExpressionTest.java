package dev.flowfold.select;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpressionTest {
  private static final Batch RECORD =
      new RecordBuilder()
          .text("interfaceName", "up link")
          .add("sourceIPv4Address", 0xC0000205L)
          .add(Element.named("destinationIPv6Address"), Wire.hex(Frames.address("2001:db8::9")))
          .add("protocolIdentifier", 6)
          .add("destinationTransportPort", 443)
          .add("tcpControlBits", 0x12)
          .add("octetDeltaCount", -1)
          .add("sourceMacAddress", 0x020000000001L)
          .add("flowStartMilliseconds", 1_700_000_000_000L)
          .add("delayNanoseconds", -5)
          .real("samplingProbability", 0.25)
          .batch(1, 0);

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          protocolidentifier=TCP; true
          protocolIdentifier != 6; false
          destinationTransportPort=80,443; true
          destinationTransportPort=1-442,444..500; false
          destinationTransportPort>=443 and destinationTransportPort<=443; true
          destinationTransportPort>443 or destinationTransportPort<443; false
          protocolIdentifier=6,destinationTransportPort=80; false
          sourceIPv4Address=192.0.2.4/30; true
          sourceIPv4Address=192.0.2.0/30; false
          sourceAddress=192.0.2.1-192.0.2.9; true
          destinationAddress=10.0.0.0/8,2001:db8::/32; true
          destinationAddress=0.0.0.0/0; false
          tcpControlBits&2 && !(tcpControlBits&0x04); true
          octetDeltaCount>1.5G; true
          sourceMacAddress=02-00-00-00-00-01; true
          flowStartMilliseconds=2023-11-14T22:13:20; true
          flowStartMilliseconds>2023-11-14T23:13:20+01:00; false
          delayNanoseconds=-9--1; true
          samplingProbability=0.2-0.3; true
          interfaceName="up link"; true
          vlanId=1 or vlanId!=1; false
          not vlanId=1; true
          protocolIdentifier=6 or protocolIdentifier=17 and vlanId=1; true
          (protocolIdentifier=6 or protocolIdentifier=17) and vlanId=1; false
          """)
  void holdsAsItReads(String text, boolean expected) {
    assertThat(Expression.parse(text).bind(RECORD.template()).holds(RECORD.data(), 0))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          destinationTransportPrt=1; did you mean destinationTransportPort?
          destinationTransportPort=65536; fits 16 bits
          destinationTransportPort=9-1; lower end first
          sourceIPv4Address=2001:db8::/32; sourceAddress
          sourceIPv4Address=example.org; is not a network
          (vlanId=1; ends too soon
          vlanId=1 vlanId=2; from 'vlanId=2'
          vlanId>1,2; several values
          """)
  void saysWhatIsWrong(String text, String complaint) {
    assertThatThrownBy(() -> Expression.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(complaint);
  }

  @Test
  void refusesNestingPastItsLimit() {
    assertThatThrownBy(() -> Expression.parse("(".repeat(5000))).hasMessageContaining("32 deep");
  }
}
