package dev.flowfold.cli;

import dev.flowfold.notation.Quantity;
import dev.flowfold.render.Figures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Stack;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Gives the command line its numbers, durations, sizes and rates, and checks their ranges. */
final class Quantities {
  private Quantities() {}

  static void register(CommandLine line) {
    line.registerConverter(Duration.class, text -> converted(text, Quantity::duration));
    line.setCaseInsensitiveEnumValuesAllowed(true).setOverwrittenOptionsAllowed(true);
    line.setUnmatchedOptionsAllowedAsOptionParameters(false);
  }

  /** Checks that an option's number lies in a range. */
  static long within(String option, long value, long least, long most) {
    if (value < least || value > most) {
      throw new UsageException(
          option + " is " + value + "; it must be from " + least + " to " + most);
    }
    return value;
  }

  static Duration atLeast(String option, Duration value, Duration least) {
    if (value.compareTo(least) < 0) {
      throw new UsageException(
          option + " is too short; it must be at least " + Figures.duration(least));
    }
    return value;
  }

  private static <T> T converted(String text, Function<String, T> reading) {
    try {
      return reading.apply(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  /**
   * Takes a list of values as text. Left to itself the parser would take -300us for a misspelt
   * option.
   */
  static final class Signed implements CommandLine.IParameterConsumer {
    @Override
    @SuppressWarnings("JdkObsolete") // The interface is picocli's.
    public void consumeParameters(
        Stack<String> args,
        CommandLine.Model.ArgSpec option,
        CommandLine.Model.CommandSpec command) {
      List<String> values = new ArrayList<>(option.<List<String>>getValue());
      Collections.addAll(values, (args.isEmpty() ? "" : args.pop()).split(",", -1));
      option.setValue(values);
    }
  }

  static final class Count implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return converted(text, Quantity::count);
    }
  }

  static final class Size implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return converted(text, Quantity::size);
    }
  }

  static final class Rate implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return converted(text, Quantity::rate);
    }
  }
}
