package dev.flowfold.delivery;

import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.transport.Courier;
import dev.flowfold.transport.Dialer;
import java.io.IOException;
import java.util.function.Consumer;

/** How an outlet gets to its destination, again and again if need be. */
public final class Route {
  /** The listener is told when the far end stops answering, and when it answers again. */
  interface Opening {
    Conveyor open(
        long epochSeconds, Delivery delivery, ExportCounts counts, Consumer<Boolean> answering)
        throws IOException;
  }

  final Opening opening;

  /** Whether a link that fails is worth opening again. */
  final boolean redials;

  private Route(Opening opening, boolean redials) {
    this.opening = opening;
    this.redials = redials;
  }

  public static Route of(Dialer dialer) {
    return new Route(
        (seconds, delivery, counts, answering) ->
            new SessionConveyor(dialer.open(seconds), delivery, counts),
        dialer.redials());
  }

  /** To a topic, as IPFIX or as one JSON object for each record. */
  public static Route of(Courier.Depot depot, boolean json) {
    return new Route(
        (seconds, delivery, counts, answering) ->
            new ParcelConveyor(depot.open(), delivery, json, counts, answering),
        true);
  }
}
