/** What a report's page is given. Items are indexes into `ids` and `labels`, which keeps the file small. */
export interface ReportData {
  readonly title: string;
  /** What was mined and how, as name and value. */
  readonly facts: readonly Fact[];
  readonly warnings: readonly string[];
  readonly ids: readonly string[];
  readonly labels: readonly string[];
  readonly windows: readonly ReportWindow[];
}

export type Fact = readonly [name: string, value: string];

export type ItemsetRow = readonly [count: number, items: readonly number[]];

export type RuleRow = readonly [
  count: number,
  confidence: number,
  lift: number,
  antecedent: readonly number[],
  consequent: readonly number[],
  pValue?: number,
];

export interface ReportWindow {
  /** Null when all baskets were mined together. */
  readonly name: string | null;
  /** Its short name, for an axis. */
  readonly tick: string;
  readonly baskets: number;
  readonly minCount: number;
  readonly bySize: readonly number[];
  /** How many rules were found, or null when none were looked for. */
  readonly ruleTotal: number | null;
  readonly method: string;
  /** Whatever makes the rows less than the whole answer. */
  readonly notes: readonly string[];
  readonly itemsets: readonly ItemsetRow[];
  readonly rules: readonly RuleRow[];
}
