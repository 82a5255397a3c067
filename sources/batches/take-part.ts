import { parseFraction, toNumber } from "../../schemas/data/fraction.js";
import type { InputSummary, Source, SourceBatch } from "../../schemas/data/input.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { BasketflowError } from "../../schemas/errors.js";
import { INPUT_OPTIONS, type InputOptions } from "../../schemas/options/input.js";
import { RunBuilder } from "./run-builder.js";

/** Which baskets to take: a seeded share of them, and of those the first `limit`. */
export interface Part {
  readonly share: number;
  readonly seed: number;
  readonly limit: number;
}

/** The part that --sample and --limit ask for, or null for the whole input. */
export function partOf({ limit, sample, seed = INPUT_OPTIONS.seed.default }: InputOptions): Part | null {
  if (limit === undefined && sample === undefined) return null;
  const fraction = parseFraction(sample ?? 1);
  if (fraction === null || fraction.numerator <= 0n || fraction.numerator > fraction.denominator) {
    throw new BasketflowError("BAD_OPTION", "--sample must be above 0 and at most 1; write it as 0.1 or 10%");
  }
  if (limit !== undefined && !(Number.isInteger(limit) && limit >= 1)) {
    throw new BasketflowError("BAD_OPTION", "--limit must be a whole number of baskets, 1 or more");
  }
  return { share: toNumber(fraction), seed, limit: limit ?? Number.POSITIVE_INFINITY };
}

/** `source` cut down to a part of its baskets, numbered from 0 again. */
export function takePart(source: Source, part: Part): Source {
  const chooser = new Chooser(part);
  async function* batches(): AsyncGenerator<SourceBatch> {
    let allWhole = true;
    for await (const batch of source.batches) {
      const kept = chooser.keep(batch);
      if (kept.baskets.length === 0) continue;
      yield kept;
      allWhole &&= kept.whole;
      if (allWhole && chooser.taken === part.limit) return;
    }
  }
  const details = [
    ...(part.share < 1
      ? [`a sample of ${Number((part.share * 100).toPrecision(12))}% with seed ${part.seed}`]
      : []),
    ...(Number.isFinite(part.limit)
      ? [`limited to ${part.limit} ${part.limit === 1 ? "basket" : "baskets"}`]
      : []),
  ];
  return {
    batches: batches(),
    vocabulary: source.vocabulary,
    clock: source.clock,
    basketId: (ordinal: number): string | null => source.basketId(chooser.original(ordinal)),
    summary(): InputSummary {
      const summary = source.summary();
      return { ...summary, description: [summary.description, ...details].join(", ") };
    },
    close: (): Promise<void> => source.close(),
  };
}

class Chooser {
  taken: number = 0;
  private readonly part: Part;
  /** The original ordinals of the baskets taken. They ascend, since both count first appearances. */
  private originals: Int32Array = new Int32Array(1024);
  private runs: RunBuilder | null = null;

  constructor(part: Part) {
    this.part = part;
  }

  original(ordinal: number): number {
    return this.originals[ordinal];
  }

  keep({ starts, items, baskets, times, whole }: SourceBatch): SourceBatch {
    this.runs ??= new RunBuilder(times !== null);
    for (let run = 0; run < baskets.length; run++) {
      const ordinal = this.renumber(baskets[run]);
      if (ordinal < 0) continue;
      for (let at = starts[run]; at < starts[run + 1]; at++) this.runs.push(items[at]);
      this.runs.endRun(ordinal, times === null ? 0 : times[run]);
    }
    return this.runs.take(whole);
  }

  /** The basket's new ordinal, or -1 when it is left out. */
  private renumber(basket: number): number {
    if (draw(basket, this.part.seed) >= this.part.share) return -1;
    if (this.taken === 0 || basket > this.originals[this.taken - 1]) {
      if (this.taken === this.part.limit) return -1;
      this.originals = withRoom(this.originals, this.taken + 1);
      this.originals[this.taken] = basket;
      return this.taken++;
    }
    let low = 0;
    for (let high = this.taken - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.originals[middle] < basket) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** A number in [0, 1) that depends on the basket and the seed alone, and so on no batch boundary. */
function draw(basket: number, seed: number): number {
  return (scramble(scramble(basket + 1) ^ scramble(seed ^ scramble(seed / 2 ** 32 + 1))) >>> 0) / 2 ** 32;
}

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
