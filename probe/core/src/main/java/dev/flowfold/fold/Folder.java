package dev.flowfold.fold;

import static java.util.Objects.requireNonNull;

import java.util.List;

/**
 * Folds windows of records for one Transport Session, as {@code docs/analyzer.md} describes. What
 * it writes depends on its input and the times that it is told, and on nothing else. One thread
 * calls it.
 */
public final class Folder {
  private static final int MAX_EPOCH_RECORDS = 1 << 15;

  private final Workshop shop;
  private final boolean lossy;
  private final int epochRecords;
  private long records;

  public Folder(FoldOptions options, IdRules rules, RecordWriter writer, FoldCounts counts) {
    this.shop = new Workshop(options, rules, writer, counts);
    this.lossy = rules instanceof IdRules.Lossy;
    this.epochRecords = Math.min(MAX_EPOCH_RECORDS, 8 * options.maxIds());
  }

  /**
   * Writes the records of a window that is not empty, after the withdrawals and definitions that
   * they need. The caller then clears the window; it must bring the same one each time.
   *
   * @param last whether no more records will follow
   */
  public void fold(Window window, long nowNanos, boolean last) {
    CostModel costs = costs(last);
    shop.census.begin(records / epochRecords);
    shop.announcer.begin(nowNanos);
    records += window.records();
    List<Lane> lanes = window.activeLanes();
    for (Lane lane : lanes) {
      if (lane.folder == null) {
        lane.folder = new LaneFolder(lane, shop, costs);
      }
      lane.folder.survey(costs);
    }
    shop.admission.admit(costs);
    for (Lane lane : lanes) {
      requireNonNull(lane.folder).arrange();
    }
    shop.admission.retractUnused();
    shop.writer.exportTime(window.firstExportTimeSeconds(), false);
    shop.announcer.send(costs);
    window.writeSegments(
        shop.writer, (lane, from, to) -> requireNonNull(lane.folder).write(from, to, window));
    tidy(nowNanos);
  }

  /** On a lossy transport, sends the refreshes that are due and retires ids that are out of use. */
  public void refresh(long nowNanos) {
    shop.announcer.begin(nowNanos);
    shop.announcer.refresh(costs(false));
    tidy(nowNanos);
  }

  private CostModel costs(boolean last) {
    return new CostModel(lossy, shop.options.idSize(), 1, last);
  }

  private void tidy(long nowNanos) {
    shop.table.tidy(nowNanos);
    shop.counts.idsInUse = shop.table.size();
  }
}
