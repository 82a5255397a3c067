import type {
  Change,
  Itemset,
  Prediction,
  Rule,
  WindowResult,
  WindowTotals,
} from "../../schemas/data/results.js";
import { formatInteger, formatMeasure, formatNames, formatPercent, formatPValue } from "./format.js";
import type { Column } from "./table.js";

function countColumns({ baskets, minCount }: WindowTotals): Column<Pick<Itemset, "count" | "support">>[] {
  const smallest = minCount / baskets;
  return [
    { title: "Count", width: formatInteger(baskets).length, cell: (row): string => formatInteger(row.count) },
    {
      title: "Support",
      width: formatPercent(1, smallest).length,
      cell: (row): string => formatPercent(row.support, smallest),
    },
  ];
}

function namesColumn(title: string): Column<Itemset> {
  return { title, text: true, cell: (row): string => formatNames(row.labels) };
}

const STRENGTH_COLUMNS: Column<Pick<Rule, "confidence" | "lift">>[] = [
  { title: "Confidence", cell: (row): string => formatPercent(row.confidence, 1) },
  { title: "Lift", cell: (row): string => formatMeasure(row.lift) },
];

export function itemsetColumns(totals: WindowTotals, title: string): Column<Itemset>[] {
  return [...countColumns(totals), namesColumn(title)];
}

const P_VALUE_COLUMN: Column<Rule> = {
  title: "p-value",
  cell: (rule): string => formatPValue(rule.pValue ?? 1),
};

export function ruleColumns({ hasPValues }: WindowResult): Column<Rule>[] {
  return [...STRENGTH_COLUMNS, ...(hasPValues ? [P_VALUE_COLUMN] : []), ...RULE_COLUMNS];
}

const RULE_COLUMNS: Column<Rule>[] = [
  { title: "Count", cell: (rule): string => formatInteger(rule.count) },
  { title: "Baskets with", text: true, cell: (rule): string => formatNames(rule.antecedentLabels) },
  { title: "", cell: (): string => "→" },
  { title: "also have", text: true, cell: (rule): string => formatNames(rule.consequentLabels) },
];

export const CHANGE_COLUMNS: Column<Change>[] = [
  { title: "Change", text: true, cell: (row): string => row.change },
  {
    title: "Before",
    cell: (row): string => (row.previousCount === null ? "–" : formatInteger(row.previousCount)),
  },
  { title: "Now", cell: (row): string => (row.change === "removed" ? "–" : formatInteger(row.count)) },
  namesColumn("Itemset"),
];

export const PREDICTION_COLUMNS: Column<Prediction>[] = [
  ...STRENGTH_COLUMNS,
  { title: "Expected", text: true, cell: (row): string => formatNames([row.label]) },
];
