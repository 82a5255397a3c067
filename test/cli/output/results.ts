import { Writable } from "node:stream";
import { bruteForce } from "../../support/brute-force.js";

export const HOSTILE_NAMES = [
  '</script><img src="missing.png" onerror="console.error(1)">',
  "<!--<script>",
  "=HYPERLINK(1)",
  "\u001b[2Jcleared\u009b1m",
  "right\u202eleft",
  "{a|b} {c}",
  "__proto__",
];

/** A window's result for some baskets, with every rule that has one item on the right. */
export function resultOf(baskets, minCount, overrides = {}) {
  const found = bruteForce(baskets, minCount);
  const counts = new Map(found.map(({ items, count }) => [JSON.stringify(items), count]));
  const countOf = (items) => counts.get(JSON.stringify(items));
  const itemsets = found.map((row) => ({ ...row, labels: row.items, support: row.count / baskets.length }));
  const bySize = [];
  for (const { items } of found) bySize[items.length - 1] = (bySize[items.length - 1] ?? 0n) + 1n;
  const rules = itemsets
    .filter(({ items }) => items.length > 1)
    .flatMap(({ items, count, support }) =>
      items.map((item) => {
        const antecedent = items.filter((other) => other !== item);
        const confidence = count / countOf(antecedent);
        const lift = (confidence * baskets.length) / countOf([item]);
        return ruleOf(antecedent, [item], { count, support, confidence, lift });
      }),
    )
    .sort((a, b) => b.confidence - a.confidence);
  return {
    window: null,
    baskets: baskets.length,
    minCount,
    highestCount: null,
    bySize,
    approximate: false,
    failure: null,
    summary: { plan: "single", miner: "eclat", passes: 1, candidates: 0, falsePositives: 0, fallback: null },
    itemsets,
    rules,
    ...overrides,
  };
}

export function ruleOf(antecedent, consequent, measures) {
  const others = { leverage: 0.12, conviction: 2, jaccard: 0.5, cosine: 0.7, kulczynski: 0.8, zhang: -0.25 };
  return {
    antecedent,
    consequent,
    antecedentLabels: antecedent,
    consequentLabels: consequent,
    ...others,
    ...measures,
  };
}

export const repeat = (times, basket) => Array.from({ length: times }, () => basket);

/** A stream that keeps its text. With `columns` it stands for a terminal. */
export function capture(columns) {
  const stream = new Writable({
    write(chunk, _, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: "", isTTY: columns !== undefined, columns });
}

/** The lines that a printer writes for some calls, each given as its list of arguments. */
export async function printed(create, { columns, ...options }, ...calls) {
  const stream = capture(columns);
  const printer = create({ rows: 20, clock: "year", stream, ...options });
  for (const call of calls) await printer.print(...call);
  return stream.text.split("\n").slice(0, -1);
}
