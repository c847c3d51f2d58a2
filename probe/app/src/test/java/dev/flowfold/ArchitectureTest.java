package dev.flowfold;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import dev.flowfold.testing.Program;
import dev.flowfold.testing.Traces;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages("dev.flowfold");

  @Test
  void hasNoCycles() {
    SlicesRuleDefinition.slices()
        .matching("dev.flowfold.(*)..")
        .should()
        .beFreeOfCycles()
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "ipfix, ipfix",
    "fold, ipfix",
    "exporter, ipfix fold",
    "collector, ipfix fold",
    "file, file",
    "capture, file",
    "packet, capture",
    "select, ipfix notation packet",
    "meter, ipfix capture packet notation select",
    "aggregate, ipfix file notation select",
    "delay, ipfix",
    "render, ipfix fold file delay",
    "notation, ipfix file",
    "transport, ipfix fold exporter file notation",
    "delivery, ipfix fold exporter collector file transport render",
    "topic, ipfix fold exporter collector transport delivery aggregate delay render",
    "reception, ipfix collector transport render",
    "telemetry, ipfix fold exporter collector file capture packet select meter aggregate delay"
        + " delivery render"
  })
  void keepsEachPackageToThoseBelowIt(String name, String allowed) {
    String[] packages =
        Arrays.stream((name + " " + allowed).split(" "))
            .map(each -> "dev.flowfold." + each)
            .toArray(String[]::new);
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAPackage("dev.flowfold." + name)
        .should()
        .dependOnClassesThat(
            JavaClass.Predicates.resideInAPackage("dev.flowfold..")
                .and(JavaClass.Predicates.resideOutsideOfPackages(packages)))
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "picocli, cli",
    "io.netty, transport",
    "com.sun.jna, transport capture",
    "org.pcap4j, capture render",
    "org.HdrHistogram, delay",
    "io.prometheus, telemetry",
    "com.github.luben, file",
    "org.apache.commons, file",
    "com.maxmind, aggregate",
    "com.dynatrace, meter aggregate"
  })
  void keepsEachLibraryInThePackageThatNeedsIt(String library, String names) {
    String[] packages =
        Arrays.stream(names.split(" ")).map(name -> "dev.flowfold." + name).toArray(String[]::new);
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackages(packages)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library + "..")
        .check(PRODUCT);
  }

  @Test
  void metersAFileWithoutLoadingTheNetworkOrCompressionLibraries(@TempDir Path folder)
      throws Exception {
    List<String> command = new ArrayList<>(Program.flowfoldCommand());
    command.add(2, "-Xlog:class+load:file=" + folder.resolve("classes"));
    Program.output(
        command.remove(0),
        command,
        "export",
        "-r",
        Traces.sample(),
        "-o",
        folder.resolve("out.ipfix"));
    assertThat(Files.readString(folder.resolve("classes")))
        .contains("dev.flowfold.fold.Folder")
        .doesNotContain("io.netty.", "com.sun.jna.", "com.github.luben.", "org.apache.commons.");
  }
}
