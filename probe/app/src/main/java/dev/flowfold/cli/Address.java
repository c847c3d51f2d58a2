package dev.flowfold.cli;

import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.Port;
import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** A source or destination with the options that follow its {@code ?}. */
record Address(Endpoint endpoint, List<String> options) {
  static Address parse(String text) {
    int mark = text.contains("://") ? text.indexOf('?') : text.lastIndexOf('?');
    // A file's name may hold a question mark too.
    if (mark < 0
        || (!text.contains("://") && !text.substring(mark + 1).matches("[a-z-]+([=&].*)?"))) {
      return new Address(UsageException.checking(() -> Endpoint.parse(text)), List.of());
    }
    return new Address(
        UsageException.checking(() -> Endpoint.parse(text.substring(0, mark))),
        Arrays.stream(text.substring(mark + 1).split("&+(?=[a-z]|$)", -1))
            .filter(option -> !option.isEmpty())
            .map(option -> "--" + option)
            .toList());
  }

  /** A file that is read has no options, whatever its name. */
  static Address parseSource(String text) {
    if (text.contains("://")) {
      return parse(text);
    }
    boolean exists = new File(text).exists();
    return new Address(
        exists ? new Endpoint.File(text) : UsageException.checking(() -> Endpoint.parse(text)),
        List.of());
  }

  List<String> valuesOf(String option) {
    return options.stream()
        .filter(each -> each.startsWith(option + "="))
        .map(each -> each.substring(option.length() + 1))
        .toList();
  }

  Address without(String option) {
    return new Address(
        endpoint, options.stream().filter(each -> !each.startsWith(option + "=")).toList());
  }

  /** Where to listen; null if this is no network address. */
  @Nullable Port port(SessionFlags general) {
    if (!(endpoint instanceof Endpoint.Network network)) {
      return null;
    }
    SessionFlags own = over(general, SessionFlags::new);
    return new Port(network, own.tlsFor(network), own.lossy().lifetime());
  }

  /** The flags of the command line, with this address's own options laid over them. */
  <T> T over(T flags, Supplier<T> blank) {
    if (options.isEmpty()) {
      return flags;
    }
    T own = blank.get();
    CommandLine line = new CommandLine(own);
    Quantities.register(line);
    CommandLine.ParseResult parsed;
    try {
      parsed = line.parseArgs(options.toArray(new String[0]));
    } catch (ParameterException e) {
      throw new UsageException(
          "in the options of " + endpoint + ": " + Main.explain(e).replace("--", ""));
    }
    for (CommandLine.Model.OptionSpec general : new CommandLine(flags).getCommandSpec().options()) {
      if (!parsed.hasMatchedOption(general.longestName())) {
        line.getCommandSpec().findOption(general.longestName()).setValue(general.getValue());
      }
    }
    return own;
  }
}
