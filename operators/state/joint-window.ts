import { pickLists, pickValues } from "../../mining/counting/lists.js";
import { itemsIn, ListBuilder, listCount } from "../../schemas/data/item-lists.js";
import type { Window } from "../../schemas/data/results.js";
import { sortByTime } from "../../schemas/data/sort-by-time.js";
import { forEachSpelling } from "../../schemas/data/spelling.js";
import { EVERY_INSTANT, type TimeWindowSpec } from "../../schemas/data/window.js";
import { paneAt } from "../../schemas/data/window-bounds.js";
import type { BasketWindow, NamedSlide } from "../messages.js";
import type { NamedLists } from "../protocol.js";
import { BasketQueue, type TimedLists } from "./basket-queue.js";
import { NO_LABEL, PaneVocabulary } from "./pane-vocabulary.js";
import { inPanes } from "./panes.js";
import { SetMaker } from "./set-maker.js";

const SMALL_VOCABULARY = 65_536;

/** The reconciler's copy of a sliding or cumulative window, made of the baskets that each partition sends once. */
export class JointWindow {
  /** Timed by their panes. */
  private readonly queue: BasketQueue = new BasketQueue();
  private readonly vocabulary: PaneVocabulary = new PaneVocabulary();
  private readonly sets: SetMaker = new SetMaker();
  private index: number = 0;

  constructor(private readonly spec: TimeWindowSpec) {}

  /** Whether most of the names here are of baskets that have left, so that a new copy would be far smaller. */
  get isStale(): boolean {
    return this.vocabulary.entries > SMALL_VOCABULARY + 4 * itemsIn(this.queue.slice(-Infinity, Infinity));
  }

  /** Moves on to `window`, which gains these baskets. It is good until the next call. */
  async moveTo(window: Window, gained: readonly NamedLists[]): Promise<BasketWindow & { slide: NamedSlide }> {
    const { queue, vocabulary, sets, spec } = this;
    const firstPane = paneAt(spec, window.start ?? -Infinity);
    const entered = await this.join(gained, paneAt(spec, window.end - 1));
    vocabulary.firstPane = firstPane;
    queue.dropBefore(firstPane);
    queue.push(entered, listCount(entered));
    const whole = inPanes(queue.slice(firstPane, Infinity), EVERY_INSTANT);
    const place = { stream: this, index: this.index++, firstPane };
    const slide = { ...place, entered: () => inPanes(entered, EVERY_INSTANT), whole, vocabulary };
    return { kind: "window", window, load: () => sets.make(whole, vocabulary), slide };
  }

  private async join(gained: readonly NamedLists[], lastPane: number): Promise<TimedLists> {
    const { vocabulary: own } = this;
    const joined = new ListBuilder();
    for (const { lists, vocabulary } of gained) {
      const { starts, items, counts: ages } = lists;
      const [numbers, labels] = [new Int32Array(vocabulary.size), new Int32Array(vocabulary.size)];
      let item = 0;
      await forEachSpelling(
        vocabulary,
        numbers.map((_, index) => index),
        (id, label) => {
          numbers[item] = own.addId(id);
          labels[item++] = own.addLabel(label);
        },
      );
      for (let basket = 0; basket < ages.length; basket++) {
        const pane = lastPane - ages[basket];
        for (let at = starts[basket]; at < starts[basket + 1]; at++) {
          joined.push(numbers[items[at]]);
          if (labels[items[at]] !== NO_LABEL) own.noteLabel(numbers[items[at]], labels[items[at]], pane);
        }
        joined.close(pane);
      }
    }
    const { counts: panes, ...all } = joined.build();
    const order = sortByTime(
      new Int32Array(panes.length).map((_, basket) => basket),
      panes,
    );
    return { ...pickLists(all, order), times: pickValues(panes, order) };
  }
}
