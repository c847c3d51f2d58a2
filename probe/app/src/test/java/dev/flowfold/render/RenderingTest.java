package dev.flowfold.render;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.CollectorSession;
import dev.flowfold.collector.MemoryPool;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Template;
import dev.flowfold.testing.Json;
import dev.flowfold.testing.Sender;
import dev.flowfold.testing.Wire;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RenderingTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "octetDeltaCount | ffffffffffffffff | 18446744073709551615",
        "tcpOptionsFull:9 | 010000000000000000 | 18446744073709551616",
        "mibObjectValueInteger:1 | 80 | -128",
        "samplingProbability | 3fd0000000000000 | 0.25",
        "samplingProbability | fff0000000000000 | \"-inf\"",
        "dataRecordsReliability | 02 | false",
        "sourceMacAddress | 001b21aBcDeF | \"00:1b:21:ab:cd:ef\"",
        "sourceIPv4Address | c0000201 | \"192.0.2.1\"",
        "sourceIPv4Address:3 | c00002 | \"c00002\"",
        "sourceIPv6Address | 20010db8000000000001000000000001 | \"2001:db8::1:0:0:1\"",
        "sourceIPv6Address | 20010db8000000010001000100010001 | \"2001:db8:0:1:1:1:1:1\"",
        "sourceIPv6Address | 00000000000000000000000000000000 | \"::\"",
        "sourceIPv6Address | fe800000000000000000000000000000 | \"fe80::\"",
        "flowStartSeconds | ffffffff | \"2106-02-07T06:28:15\"",
        "flowStartMilliseconds | 00000000000003e9 | \"1970-01-01T00:00:01.001\"",
        "flowStartMicroseconds | 83aa7e80400007ff | \"1970-01-01T00:00:00.250000\"",
        "flowStartNanoseconds | 0000000080000000 | \"2036-02-07T06:28:16.500000000\"",
        "interfaceName:6 | c3a9225c0000 | \"é\\\"\\\\\"",
        "9/12:2 | 0a0b | \"0a0b\"",
        "basicList | 07 03 0004 0001 0611 |"
            + " {\"semantic\":\"allOf\",\"items\":[{\"protocolIdentifier\":6},{\"protocolIdentifier\":17}]}",
        "subTemplateList | 04 03 0999 01 | \"03099901\""
      })
  void writesValuesAsRfc7373HasThem(String field, String hex, String json) throws Exception {
    String name = field.replaceAll(":.*", "");
    assertThat(render(Format.JSON, Wire.message().template(256, field).set(256, hex)))
        .isEqualTo("{\"" + name + "\":" + json + "}\n");
  }

  @Test
  void numbersRepeatedElementsAndLeavesOutPadding() throws Exception {
    assertThat(
            render(
                Format.JSON,
                Wire.message()
                    .template(256, "paddingOctets:1", "ipTTL", "ipTTL")
                    .set(256, "00 01 02")))
        .isEqualTo("{\"ipTTL\":1,\"ipTTL#2\":2}\n");
  }

  @Test
  void givesACsvOfSeveralTemplatesOneHeader() throws Exception {
    Wire message =
        Wire.message()
            .template(256, "sourceIPv4Address", "ipTTL")
            .template(257, "sourceIPv6Address", "ipTTL")
            .set(256, "c0000201 01")
            .set(257, "00".repeat(16) + "02");
    assertThat(render(Format.CSV, message))
        .isEqualTo("sourceIPv4Address,sourceIPv6Address,ipTTL\n192.0.2.1,,1\n,::,2\n");
  }

  @Test
  void keepsEveryRowOfACsvTooLargeForMemory() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Renderer csv = Format.CSV.renderer(out);
    csv.accept(
        Sender.batch(
            Template.of("digestHashValue"), 400_000, i -> new long[] {Long.MAX_VALUE - i}));
    csv.accept(Sender.batch(Template.of("ipTTL"), 1, i -> new long[] {9}));
    csv.flush();
    List<String> lines = out.toString(UTF_8).lines().toList();
    assertThat(lines.size()).isEqualTo(400_002);
    assertThat(List.of(lines.get(0), lines.get(1), lines.get(400_001)))
        .containsExactly("digestHashValue,ipTTL", Long.MAX_VALUE + ",", ",9");
  }

  @ParameterizedTest
  @EnumSource(Format.class)
  void keepsTextFromTheNetworkText(Format format) throws Exception {
    byte[] hostile = "=1+1,\"\u001b[2J\n\u009b\u202e".getBytes(UTF_8);
    String text =
        render(
            format,
            Wire.message()
                .template(256, "interfaceName:" + hostile.length)
                .set(256, HexFormat.of().formatHex(hostile)));
    assertThat(text).contains("\\u001b[2J\\u000a\\u009b\\u202e").matches("[ -~\n]*");
    if (format == Format.CSV) {
      assertThat(text).startsWith("interfaceName\n\"'=1+1,\"\"");
    } else if (format == Format.JSON) {
      assertThat(Json.object(text)).containsEntry("interfaceName", new String(hostile, UTF_8));
    }
  }

  @Test
  void condensesAFlowIntoAFewColumns() throws Exception {
    Wire message =
        Wire.message()
            .template(
                256,
                "sourceIPv6Address",
                "sourceTransportPort",
                "protocolIdentifier",
                "tcpControlBits",
                "flowStartMilliseconds",
                "flowEndMilliseconds",
                "octetDeltaCount:1")
            .set(256, "00".repeat(15) + "01 0050 06 0012 00000000000003e8 00000000000009c4 28");
    assertThat(render(Format.TABLE, message).lines())
        .containsExactly(
            "start (UTC)              seconds  protocol  source    flags  octets",
            "1970-01-01 00:00:01.000    1.500  TCP       [::1]:80  SA         40");
  }

  private static String render(Format format, Wire message) throws MalformedMessageException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Renderer renderer = format.renderer(out);
    new CollectorSession(
            Origin.METER,
            new SessionRules.Stored(),
            MemoryPool.ofHeap(1),
            renderer,
            new CollectorCounts())
        .accept(message.bytes(), message.bytes().length, 0, 0);
    renderer.flush();
    return out.toString(UTF_8);
  }
}
