import { murmur2 } from "../../infra/kafka/murmur2.js";
import type { BasketBatch } from "../../operators/messages.js";
import type { Source } from "../../schemas/data/input.js";
import type { Mark } from "./mark-log.js";

export function mix(hash: number, value: number): number {
  return Math.imul(((hash << 5) | (hash >>> 27)) ^ value, 0x9e3779b1) + 1;
}

/** Of an input's first basket. */
export function openingOf(source: Source, { ids, times, starts, items }: BasketBatch): string {
  const itemIds = Array.from(items.subarray(starts[0], starts[1]), (item) => source.vocabulary.id(item));
  const basket = [source.basketId(ids.at(0) as number), times[0], itemIds];
  return murmur2(Buffer.from(JSON.stringify(basket))).toString(16);
}

/** Leaves out what a basket has from its place in the stream, so that input is known when it is added again. */
export class ContentDigest {
  private hash: number = 0;
  private baskets: number = 0;

  /** `onRepeat` is called once the input has shown that it begins with all that `previous` published. */
  constructor(
    private readonly previous: Mark | null,
    private readonly onRepeat: (baskets: number) => void,
  ) {}

  get text(): string {
    return (this.hash >>> 0).toString(16);
  }

  addBasket(idHash: number, time: number | null): void {
    this.hash = mix(this.hash, idHash ^ (time ?? -1));
  }

  addItem(hash: number): void {
    this.hash = mix(this.hash, hash);
  }

  endBasket(): void {
    if (++this.baskets === this.previous?.baskets && this.text === this.previous.content)
      this.onRepeat(this.baskets);
  }
}
