import { createMailbox, lettersIn } from "../../infra/mailbox.js";
import type { NamedWindow, Outlet } from "../../operators/context.js";
import type { Input } from "../../schemas/data/input.js";
import type { FoundItemset, Itemset } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions } from "../../schemas/options/check.js";
import { MINE_OPTIONS } from "../../schemas/options/local.js";
import type { MineOptions } from "../../schemas/options/types.js";
import type { OwnedCompute } from "../local/create-compute.js";
import { mineWindows } from "../mine.js";
import { rethrowForProgram } from "./library-errors.js";

const LETTER_INTEGERS = 1 << 14;

/** The rest of the pipeline waits until a batch has been `taken`. */
interface Batch {
  readonly itemsets: Iterable<FoundItemset>;
  taken(): void;
}

/** Each itemset as it is found. The threads that mine wait for the caller, and stop when it leaves its loop. */
export async function* mineUnsorted(input: Input, options: MineOptions): AsyncGenerator<FoundItemset> {
  const leaving = new AbortController();
  const leave = (): void => leaving.abort(options.signal?.reason);
  const batches: Batch[] = [];
  let [wake, isOver] = [(): void => {}, false];
  const give = (itemsets: Batch["itemsets"]): Promise<void> =>
    new Promise((taken) => {
      batches.push({ itemsets, taken });
      wake();
    });

  async function mineAll(): Promise<void> {
    const { signal, countOnly, changes, minConfidence } = checkOptions(MINE_OPTIONS, options);
    if (countOnly || changes || minConfidence !== undefined)
      throw new BasketflowError(
        "BAD_OPTION",
        "unsorted gives only itemsets: leave out countOnly, changes and minConfidence",
      );
    signal?.throwIfAborted();
    signal?.addEventListener("abort", leave, { signal: leaving.signal });
    const purpose = { caller: "must respond", unsorted: true, outlet: outletTo(give) } as const;
    await mineWindows(
      input,
      { ...options, signal: leaving.signal },
      purpose,
      ({ itemsets, window, approximate }) => give(inWindow(itemsets, { window, approximate })),
    ).forEach(() => {});
  }

  const mining = mineAll().catch(rethrowForProgram);
  const ended = mining
    .catch(() => {})
    .then(() => {
      isOver = true;
      wake();
    });
  try {
    while (!isOver) {
      const batch = batches.shift();
      if (batch === undefined)
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      for (const itemset of batch?.itemsets ?? []) {
        options.signal?.throwIfAborted();
        yield itemset;
      }
      batch?.taken();
    }
    await mining;
  } finally {
    leaving.abort();
    await ended;
  }
}

function outletTo(give: (itemsets: Batch["itemsets"]) => Promise<void>): (compute: OwnedCompute) => Outlet {
  return (compute) => ({
    async search(search, window): ReturnType<Outlet["search"]> {
      const mailbox = createMailbox(LETTER_INTEGERS + window.ids.length);
      const searching = compute.search(search, { mailbox });
      for await (const letter of lettersIn(mailbox, searching)) await give(itemsetsIn(letter, window));
      return searching;
    },
  });
}

function* itemsetsIn(
  letter: Int32Array,
  { window, baskets, ids, labels }: NamedWindow,
): Generator<FoundItemset> {
  for (let at = 0; at < letter.length; ) {
    const [count, size] = [letter[at++], letter[at++]];
    const itemset = {
      window,
      items: [] as string[],
      labels: [] as string[],
      count,
      support: count / baskets,
    };
    for (const end = at + size; at < end; at++) {
      itemset.items.push(ids[letter[at]]);
      itemset.labels.push(labels[letter[at]]);
    }
    yield itemset;
  }
}

function* inWindow(
  itemsets: Iterable<Itemset>,
  { window, approximate }: Pick<FoundItemset, "window" | "approximate">,
): Generator<FoundItemset> {
  for (const itemset of itemsets) yield { window, ...itemset, ...(approximate && { approximate }) };
}
