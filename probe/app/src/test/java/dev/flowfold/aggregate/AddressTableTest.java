package dev.flowfold.aggregate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressTableTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "192.0.2.0/24,64496,Zürich HQ\n",
        "\ufeffPrefix;Site;ASN\r\n\"192.0.2.0/24\";\"Zürich HQ\";AS64496\r\n;;\r\n",
        "sep=;\nOur networks, May\n\nname;network;AS number\nZürich HQ; 192.0.2.7/24 ;64496.0\n",
        "# a comment\n192.0.2.0/24   AS64496   Zürich HQ\n",
        "192.0.2.0\t192.0.2.255\t64496\tZürich HQ\n",
        "192.0.2.0\t24\t64496\tZürich HQ",
        "address,mask,asn,label\n192.0.2.0,255.255.255.0,64496,Zürich HQ\n"
      })
  void readsAListHoweverItWasSaved(String text) throws IOException {
    for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16LE)) {
      AddressTable table = read(text.getBytes(charset));
      assertThat(find(table, "192.0.2.200")).isEqualTo("64496 Zürich HQ");
      assertThat(find(table, "192.0.3.0")).isEqualTo("0 ");
    }
  }

  @Test
  void takesTheLongestPrefix() throws IOException {
    AddressTable table =
        read(
            "10.0.0.0/25,3\n0.0.0.0/0,1\n10.0.0.0/8,2\n10.255.255.255,4\n2001:db8::/32,5\n::/0,6\n10.0.0.0/8,9\n"
                .getBytes(UTF_8));
    assertThat(
            Stream.of(
                    "9.255.255.255",
                    "10.0.0.127",
                    "10.0.0.128",
                    "10.255.255.255",
                    "11.0.0.0",
                    "2001:db8:ffff::1",
                    "2001:db9::")
                .map(address -> find(table, address).charAt(0)))
        .containsExactly('1', '3', '2', '4', '1', '5', '6');
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10.0.0.0/8,1~10.0.0.0/33,2|line 2: '10.0.0.0/33,2' has no prefix",
        "10.0.0.256/8,1|line 1",
        "net,asn~10.0.0.0/8,many|'many' is no AS number",
        "hello|has no prefixes"
      })
  void namesTheLineThatIsWrong(String text, String complaint) {
    assertThatThrownBy(() -> read(text.replace('~', '\n').getBytes(UTF_8)))
        .hasMessageContaining(complaint);
  }

  /**
   * By the MaxMind DB specification: one node of 24-bit records, whose right half, 128.0.0.0/1, has
   * data.
   */
  @Test
  void readsAnMmdbFile() throws IOException {
    String data = "e2" + text("autonomous_system_number") + "c2fbf0" + text("label") + text("far");
    String metadata =
        "e9"
            + text("node_count")
            + "c101"
            + text("record_size")
            + "a118"
            + text("ip_version")
            + "a104"
            + text("database_type")
            + text("test")
            + text("languages")
            + "0004"
            + text("binary_format_major_version")
            + "a102"
            + text("binary_format_minor_version")
            + "a0"
            + text("build_epoch")
            + "010201"
            + text("description")
            + "e0";
    AddressTable table =
        read(
            Wire.hex(
                "000001 000011"
                    + "00".repeat(16)
                    + data
                    + "abcdef"
                    + HexFormat.of().formatHex("MaxMind.com".getBytes(UTF_8))
                    + metadata));
    assertThat(
            Stream.of("192.0.2.1", "10.0.0.1", "2001:db8::1").map(address -> find(table, address)))
        .containsExactly("64496 far", "0 ", "0 ");
  }

  private static String text(String ascii) {
    return "%02x".formatted(0x40 + ascii.length())
        + HexFormat.of().formatHex(ascii.getBytes(UTF_8));
  }

  private AddressTable read(byte[] content) throws IOException {
    return AddressTable.read(List.of(Files.write(folder.resolve("table"), content)));
  }

  private static String find(AddressTable table, String address) {
    byte[] octets = Wire.hex(Frames.address(address));
    AddressTable.Entry entry = table.find(octets, 0, octets.length);
    return entry.asNumber + " " + new String(entry.label, UTF_8);
  }
}
