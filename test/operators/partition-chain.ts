import { from } from "rxjs";
import { deriveWatermarks } from "../../operators/derive-watermarks.js";
import { groupBaskets } from "../../operators/group-baskets.js";
import { screenFuture } from "../../operators/screen-future.js";
import { windowBaskets } from "../../operators/window-baskets.js";
import { listAt, listCount } from "../../schemas/data/item-lists.js";
import { lingerOf } from "../../schemas/options/job-settings.js";
import { eventsOf, START } from "./rows.js";

/** A worker's chain from rows to windows, on a log. */
export function read(log, settings, resume = START, batchSize = 1000) {
  const seen = { windows: [], checkpoints: [], late: [], future: [] };
  const noteIn = (list) => (batch, run) => list.push(batch.origins.offsets[run]);
  from(eventsOf(log, resume.offset, batchSize))
    .pipe(
      screenFuture(settings, resume, noteIn(seen.future)),
      deriveWatermarks(settings, resume),
      groupBaskets(settings.window, { resume, linger: lingerOf(settings), onLate: noteIn(seen.late) }),
      windowBaskets(settings.window),
    )
    .subscribe((event) => {
      if (event.kind === "progress") return seen.checkpoints.push(event);
      const { baskets, vocabulary } = event.load();
      const lists = Array.from({ length: listCount(baskets) }, (_, index) =>
        Array.from(listAt(baskets, index), (item) => vocabulary.id(item)),
      );
      return seen.windows.push({ end: event.window?.end ?? Infinity, lists });
    });
  return seen;
}
