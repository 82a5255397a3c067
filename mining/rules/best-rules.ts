import { ListBuilder, listAt, type Rules, withRoom } from "../../schemas/data/item-lists.js";
import { compareLists, pickLists, pickValues } from "../counting/lists.js";
import { scoreBy } from "./measures.js";
import type { RuleQuery } from "./rule-query.js";
import type { Split } from "./split.js";

/** Rules gathered beyond twice the top before the worst are dropped, so that a small top seldom sorts. */
const SLACK = 1024;

/** Gathers rules and gives the `top` best, never holding many more than that. */
export class BestRules {
  private readonly query: RuleQuery;
  private readonly score: ReturnType<typeof scoreBy>;
  private antecedents: ListBuilder = new ListBuilder();
  private consequents: ListBuilder = new ListBuilder();
  private counts: Float64Array = new Float64Array(64);
  /** A rule that scores under this is already out of the top. */
  private floor: number = -Infinity;

  constructor(query: RuleQuery) {
    this.query = query;
    this.score = scoreBy(query.sort);
  }

  get length(): number {
    return Math.min(this.antecedents.length, this.query.top);
  }

  add({ left, leftSize, leftCount, right, rightSize, count }: Split, rightCount: number): void {
    const { baskets, top } = this.query;
    if (this.score(count, leftCount, rightCount, baskets) < this.floor) return;
    this.counts = withRoom(this.counts, this.antecedents.length + 1);
    this.counts[this.antecedents.length] = count;
    for (let i = 0; i < leftSize; i++) this.antecedents.push(left[i]);
    this.antecedents.close(leftCount);
    for (let i = 0; i < rightSize; i++) this.consequents.push(right[i]);
    this.consequents.close(rightCount);
    if (this.antecedents.length > 2 * top + SLACK) this.dropWorst();
  }

  /** By the measure, confidence and count, descending; then by antecedent and consequent: size, then items. */
  sorted(): Rules {
    const { baskets, top } = this.query;
    const left = this.antecedents.build();
    const right = this.consequents.build();
    const counts = this.counts.subarray(0, this.antecedents.length);
    const scores = counts.map((count, i) => this.score(count, left.counts[i], right.counts[i], baskets));
    const confidences = counts.map((count, rule) => count / left.counts[rule]);
    const order = Array.from(counts, (_, rule) => rule).sort(
      (a, b) =>
        descending(scores[a], scores[b]) ||
        descending(confidences[a], confidences[b]) ||
        descending(counts[a], counts[b]) ||
        compareLists(left, a, b) ||
        compareLists(right, a, b),
    );
    order.length = Math.min(order.length, top);
    return {
      antecedents: pickLists(left, order),
      consequents: pickLists(right, order),
      counts: pickValues(counts, order),
      antecedentCounts: pickValues(left.counts, order),
      consequentCounts: pickValues(right.counts, order),
    };
  }

  private dropWorst(): void {
    const { antecedents, consequents, counts, antecedentCounts, consequentCounts } = this.sorted();
    this.antecedents = new ListBuilder();
    this.consequents = new ListBuilder();
    this.counts.set(counts);
    for (let rule = 0; rule < counts.length; rule++) {
      this.antecedents.add(listAt(antecedents, rule), antecedentCounts[rule]);
      this.consequents.add(listAt(consequents, rule), consequentCounts[rule]);
    }
    const { baskets } = this.query;
    const last = counts.length - 1;
    this.floor = this.score(counts[last], antecedentCounts[last], consequentCounts[last], baskets);
  }
}

/** Subtracting would not do: two infinite convictions are a tie. */
function descending(a: number, b: number): number {
  return a > b ? -1 : a < b ? 1 : 0;
}
