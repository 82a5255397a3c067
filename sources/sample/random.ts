/** A small seeded generator: a counter passed through an integer hash, so it can jump to any stream at once. */
export class Random {
  private readonly seed: number;
  private state: number;

  constructor(seed: number) {
    this.seed = scramble(scramble(seed | 0) + Math.floor(seed / 2 ** 32));
    this.state = this.seed;
  }

  /** Restarts at a point that only the seed and `stream` decide, so two files can agree about one title. */
  jumpTo(stream: number): this {
    this.state = scramble(this.seed ^ scramble(stream));
    return this;
  }

  /** From 0 up to but not including 1. */
  fraction(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return (scramble(this.state) >>> 0) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** A rank below `size`, with a chance in proportion to 1 / (rank + flatness): Zipf's law. */
  zipf(size: number, flatness: number): number {
    return Math.min(
      size - 1,
      Math.floor(flatness * Math.expm1(this.fraction() * Math.log1p(size / flatness))),
    );
  }
}

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Each choice as many times as its weight, for `pick`. */
export function weighted(weights: Readonly<Record<string, number>>): string[] {
  return Object.entries(weights).flatMap(([choice, weight]) => new Array<string>(weight).fill(choice));
}
