import { folded } from "../../../schemas/data/safe-text.js";
import type { ItemsetRow, ReportData, ReportWindow, RuleRow } from "../report-data.js";

/** What the reader has chosen to look at: one window, cut down by the search. */
export interface View {
  readonly window: ReportWindow;
  readonly isSearching: boolean;
  readonly itemsets: readonly ItemsetRow[];
  readonly rules: readonly RuleRow[];
  matches(items: readonly number[]): boolean;
}

/** What every panel may ask of the page. */
export interface Page {
  readonly data: ReportData;
  searchFor(items: readonly number[]): void;
  showWindow(index: number): void;
}

export interface Panel {
  readonly node: HTMLElement;
  show(view: View): void;
}

export function namesOf({ labels }: ReportData, items: readonly number[]): string {
  return items.map((item) => labels[item]).join(" + ");
}

// Within quotes a plus sign is part of the name.
const PHRASE = / *(".*?"|.*?)(?: \+(?: |$)| *$)/g;

/**
 * A search is phrases joined by ` + `, and a row must have an item for each. A phrase is part of a name or
 * a whole id, whatever its case and accents; in quotes it is a whole name.
 */
export function createViewer(data: ReportData): (window: ReportWindow, search: string) => View {
  const labels = data.labels.map(folded);
  const ids = data.ids.map(folded);

  function itemsMatching(phrase: string): boolean[] {
    const whole = /^"(.*)"$/.exec(phrase)?.[1];
    return labels.map((label, item) => label === whole || label.includes(phrase) || ids[item] === phrase);
  }

  return (window: ReportWindow, search: string): View => {
    const phrases = Array.from(search.matchAll(PHRASE), ([, phrase]) => folded(phrase));
    const wanted = phrases.filter((phrase) => phrase !== "").map(itemsMatching);
    const matches = (items: readonly number[]): boolean =>
      wanted.every((hits) => items.some((item) => hits[item]));
    return {
      window,
      matches,
      isSearching: wanted.length > 0,
      itemsets: window.itemsets.filter(([, items]) => matches(items)),
      rules: window.rules.filter(([, , , left, right]) => matches(left.concat(right))),
    };
  };
}
