package dev.flowfold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Narrowed integers, as the other readers of IPFIX take them. */
class NarrowedFieldsTest {
  private static final Set<Integer> MACHINERY = Set.of(Iana.COMMON_PROPERTIES_ID, Iana.TEMPLATE_ID);

  @TempDir Path folder;

  /** A reader that takes a field at its full width runs past the end of a message that it ends. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void everyIntegerCanStandNearTheEndOfAMessage(int octetsAfter) throws Exception {
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    for (int id = 1; id < 492; id++) {
      Element element = Element.of(0, id);
      int length = element.type().fullLength();
      if (element.type().isUnsigned() && length > 1 && !MACHINERY.contains(id)) {
        messages.writeBytes(
            Wire.message()
                .domain(id)
                .template(256, fields(element, octetsAfter))
                .set(256, "c0000201", "00".repeat(length - 1), "05".repeat(1 + octetsAfter))
                .bytes());
      }
    }
    Path plain = Files.write(folder.resolve("plain.ipfix"), messages.toByteArray());
    Path folded = folder.resolve("folded.ipfix");
    Cli.succeed("relay", plain, "-o", folded);
    assertThat(Files.size(folded)).isLessThan(Files.size(plain));
    Readers.accept(folded);
    Program.audit("same", folded, plain);
  }

  private static String[] fields(Element element, int octetsAfter) {
    return Stream.of("sourceIPv4Address", element.name(), "ipTTL", "minimumTTL", "maximumTTL")
        .limit(2 + octetsAfter)
        .toArray(String[]::new);
  }
}
