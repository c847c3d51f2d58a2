package dev.flowfold.aggregate;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Template;
import dev.flowfold.select.ByVersion;
import java.util.List;
import java.util.stream.Stream;

/**
 * Gives flows with the same key the same number, in any process, so that several can share the
 * keys.
 */
public final class KeyRouter {
  private final Derived<Template, ByVersion<List<KeyPart.Reader>>> readers;
  private final byte[] key;

  public KeyRouter(AggregateOptions options) {
    readers =
        new Derived<>(
            template ->
                new ByVersion<>(
                    template,
                    each ->
                        options.key().stream()
                            .flatMap(part -> Stream.ofNullable(part.bind(each)))
                            .toList()));
    key = new Contribution(options.key().size()).key;
  }

  public long hash(Batch batch, int record) {
    int length = 0;
    for (KeyPart.Reader reader : readers.of(batch.template()).of(batch.data(), record)) {
      length = reader.write(batch.data(), record, key, length);
    }
    return DistinctSets.hash(key, length);
  }
}
