package dev.flowfold.cli;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.CollectorSession;
import dev.flowfold.collector.MemoryPool;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.file.BlockReader;
import dev.flowfold.file.Input;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.render.Figures;
import dev.flowfold.transport.MessageFile;
import java.io.IOException;

/** Reads each IPFIX file as a Transport Session of its own. */
class IpfixFiles implements InputFiles.Reading {
  private final BatchSink sink;
  private final CollectorCounts counts;

  IpfixFiles(BatchSink sink, CollectorCounts counts) {
    this.sink = sink;
    this.counts = counts;
  }

  @Override
  public void check(Input input) throws IOException {
    MessageFile.check(input);
  }

  @Override
  public void read(BlockReader in) throws IOException {
    Origin origin = new Origin(in.input().name(), null);
    try (CollectorSession session =
        new CollectorSession(
            origin, new SessionRules.Stored(), MemoryPool.ofHeap(1), sink, counts)) {
      MessageFile.read(in, (message, length) -> accept(session, message, length));
    }
  }

  @Override
  public String done() {
    return Figures.counted(counts.records(), "record");
  }

  void accept(CollectorSession session, byte[] message, int length)
      throws MalformedMessageException {
    session.accept(message, length, 0, 0);
  }
}
