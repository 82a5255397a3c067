import { Random } from "../../sources/sample/random.js";

/** Each gives the baskets of one moment. */
export const MOODS = {
  drifts: (random, time) =>
    Array.from({ length: 3 }, () =>
      Array.from({ length: random.below(5) }, () => (time >> 2) + random.zipf(8, 2)),
    ),
  bursts: (random, time) =>
    time % 17 < 2
      ? Array.from({ length: 12 }, () => [20, 21, 22, 23, 24, random.below(4)])
      : [[random.below(6), random.below(6)]],
  empties: (random, time) =>
    time % 30 > 14
      ? []
      : Array.from({ length: 2 }, () => Array.from({ length: random.below(4) }, () => random.below(5))),
  hovers: (random, time) => [
    time % 2 === 0 ? [1, 2, 3] : [1, 4],
    ...(random.chance(0.3) ? [[2, 3, 3, 4]] : []),
  ],
};

/** Baskets with a time each, in order. */
export function restlessBaskets(mood, seed, moments = 80) {
  const random = new Random(seed);
  return Array.from({ length: moments }, (_, time) =>
    MOODS[mood](random, time).map((items) => ({ time, items: items.map(String) })),
  ).flat();
}
