import type { OperatorFunction } from "rxjs";
import type { Vocabulary } from "../schemas/data/vocabulary.js";
import type { WindowSpec } from "../schemas/data/window.js";
import { horizonAt, neededFrom } from "../schemas/data/window-bounds.js";
import { BasketflowError } from "../schemas/errors.js";
import type { BasketEvent, Lateness, Looks, ResumePoint, RowBatch, RowEvent, Watermark } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { idOfRun } from "./state/basket-ids.js";
import { OpenBaskets } from "./state/open-baskets.js";
import { ResumePoints } from "./state/resume-points.js";

export interface GroupingOptions {
  /** Where in the log the rows begin. */
  readonly resume?: ResumePoint;
  /** Takes each run whose window or basket has closed. Without it, such a run is an error. */
  readonly onLate?: (batch: RowBatch, run: number, lateness: Lateness) => void;
  /** For how long a closed basket is remembered. With it, a late basket counts in the windows that are open. */
  readonly linger?: number | null;
  /** Where rows are merged from several logs, none is first, so one that is too late does not close its basket. */
  readonly isUnordered?: boolean;
  readonly looks?: Looks;
}

/** Groups rows into baskets. A basket stays open until a watermark passes the end of its first window. */
export function groupBaskets(
  spec: WindowSpec,
  {
    resume = { offset: 0, watermark: -Infinity },
    onLate = refuseLateRow,
    linger = null,
    isUnordered = false,
    looks = {},
  }: GroupingOptions = {},
): OperatorFunction<RowEvent, BasketEvent> {
  return stateful(() => {
    const open = new OpenBaskets(spec, resume.watermark, linger, isUnordered);
    const resumePoints = new ResumePoints(resume);
    let vocabulary: Vocabulary | null = null;
    looks.openBaskets = (more) => {
      const [names, baskets] = [vocabulary ?? more[0]?.vocabulary, open.look(more)];
      return baskets.times.length === 0 ? [] : [{ kind: "baskets", ...baskets, vocabulary: names }];
    };

    function* advance({ time, offset, recent, merged }: Omit<Watermark, "kind">): Generator<BasketEvent> {
      const horizon = horizonAt(spec, time);
      if (horizon <= open.horizon) return;
      const closed = open.closeUpTo(horizon);
      if (vocabulary !== null && closed.ids.length > 0) yield { kind: "baskets", ...closed, vocabulary };

      const needed = neededFrom(spec, horizon);
      if (needed > -Infinity)
        resumePoints.add(open.spell, { offset, watermark: horizon, recent, merged }, open.oldestSpell());
      yield { kind: "progress", closedUpTo: horizon, resume: resumePoints.forTimesFrom(needed) };
    }

    return {
      next(event: RowEvent): Iterable<BasketEvent> {
        if (event.kind === "watermark") return advance(event);
        vocabulary = event.vocabulary;
        open.add(event, onLate);
        return [];
      },
      end: () => advance({ time: Infinity, offset: 0 }),
    };
  });
}

function refuseLateRow(batch: RowBatch, run: number): never {
  throw new BasketflowError(
    "BAD_INPUT",
    `a row of basket "${idOfRun(batch, run)}" came after its window closed: send watermarks later, or handle it with onLate`,
  );
}
