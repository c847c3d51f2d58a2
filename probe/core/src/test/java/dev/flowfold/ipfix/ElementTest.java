package dev.flowfold.ipfix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ElementTest {
  @Test
  void knowsEveryElementOfTheIanaRegistry() throws IOException {
    List<String> lines = Files.readAllLines(Needs.shared("iana/elements.csv"));
    assertThat(lines).hasSizeGreaterThan(400);
    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split(",");
      Element element = Element.of(0, Integer.parseInt(cells[0]));
      assertThat(element.name()).isEqualTo(cells[1]);
      assertThat(element.type().name().replace("_", "")).isEqualToIgnoringCase(cells[2]);
    }
  }

  @Test
  void takesNamesInAnyLetterCase() {
    assertThat(Element.named(" OCTETDELTACOUNT ")).isEqualTo(Element.of(0, 1));
  }

  @Test
  void mirrorsElementsUnderTheReverseEnterprise() {
    assertThat(Element.of(29305, 2).name()).isEqualTo("reversePacketDeltaCount");
    assertThat(Element.named("reverseOctetDeltaCount")).isEqualTo(Element.of(29305, 1));
  }

  @Test
  void takesAVendorsElement137ForOpaqueOctets() {
    Element juniper = Element.of(2636, 137);
    assertThat(juniper.is(Iana.COMMON_PROPERTIES_ID)).isFalse();
    assertThat(juniper.name()).isEqualTo("2636/137");
    assertThat(Element.named("2636/137").type()).isEqualTo(DataType.OCTET_ARRAY);
  }

  @ParameterizedTest
  @CsvSource({
    "sourceIPv4Adress,sourceIPv4Address",
    "octetDeltaCuont,octetDeltaCount",
    "reversePacketDelta,reversePacketDeltaCount"
  })
  void suggestsTheNearestName(String typed, String meant) {
    assertThatThrownBy(() -> Element.named(typed))
        .hasMessageEndingWith("did you mean " + meant + "?");
  }
}
