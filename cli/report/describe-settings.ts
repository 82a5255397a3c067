import { EVEN_LENGTH } from "../../schemas/data/calendar.js";
import { toNumber } from "../../schemas/data/fraction.js";
import type { Clock } from "../../schemas/data/input.js";
import type { MiningSettings, RuleSettings } from "../../schemas/data/mining.js";
import type { WindowSpec } from "../../schemas/data/window.js";
import type { Settings } from "../../schemas/options/settings.js";
import { counted, formatInteger, formatShare } from "../output/format.js";
import type { Fact } from "./report-data.js";

const MONTHS: typeof UNITS = [
  [12 * EVEN_LENGTH.month, "year"],
  [EVEN_LENGTH.month, "month"],
];
const UNITS: readonly [milliseconds: number, name: string][] = [
  [86_400_000, "day"],
  [3_600_000, "hour"],
  [60_000, "minute"],
  [1000, "second"],
];

/** The settings in words, for a reader who has never seen the flags. A setting that is not in use is empty. */
export function describeSettings({ window, mining, rules }: Settings, clock: Clock): Fact[] {
  return [
    ["Windows", describeWindows(window, clock)],
    ["Threshold", describeThreshold(mining)],
    ["Itemsets", describeItemsets(mining)],
    ["Rules", rules === null ? "" : describeRules(rules)],
  ];
}

function describeWindows(spec: WindowSpec, clock: Clock): string {
  if (spec.kind === "all") return "";
  const units = spec.calendar?.unit === "month" ? MONTHS : UNITS;
  function span(length: number): string {
    if (clock !== "timestamp") return counted(length, clock === "year" ? "year" : "basket");
    const [unit, name] = units.find(([milliseconds]) => length % milliseconds === 0) ?? [1, "millisecond"];
    return counted(length / unit, name);
  }
  if (spec.kind === "cumulative") return `everything so far, every ${span(spec.step)}`;
  return spec.size === spec.step
    ? `${span(spec.size)} each`
    : `${span(spec.size)} each, every ${span(spec.step)}`;
}

function describeThreshold({ threshold, top }: MiningSettings): string {
  if (threshold === null) return top === Infinity ? "chosen from the data" : "whatever the commonest reach";
  return threshold.kind === "count"
    ? `in at least ${counted(threshold.count, "basket")}`
    : `in at least ${formatShare(toNumber(threshold.support))} of the baskets`;
}

function describeItemsets({ kind, minSize, maxSize, top, with: held }: MiningSettings): string {
  return clauses(
    kind === "all" ? "all that are frequent" : `${kind} only`,
    minSize > 1 && `at least ${minSize} items`,
    maxSize < Infinity && `at most ${counted(maxSize, "item")}`,
    held.length > 0 && `with ${held.join(" + ")}`,
    top < Infinity && `the ${formatInteger(top)} commonest`,
  );
}

function describeRules({
  minConfidence,
  maxConsequent,
  consequent,
  anyConsequent,
  where,
  dropRedundant,
  significance,
  sort,
}: RuleSettings): string {
  return clauses(
    `confidence at least ${formatShare(toNumber(minConfidence))}`,
    consequent.length > 0
      ? `${consequent.join(" + ")} on the right`
      : maxConsequent < Infinity && `at most ${counted(maxConsequent, "item")} on the right`,
    anyConsequent.length > 0 && `only ${anyConsequent.join(" or ")} on the right`,
    ...where.map(({ measure, comparison, value }) => `${measure} ${comparison} ${toNumber(value)}`),
    significance !== undefined &&
      `significant at ${toNumber(significance.level)} by Fisher's test, with correction ${significance.correction}`,
    dropRedundant && "none redundant",
    `ranked by ${sort}`,
  );
}

function clauses(...parts: (string | false)[]): string {
  return parts.filter((part) => part !== false).join("; ");
}
