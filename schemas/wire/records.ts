import { readFileSync } from "node:fs";
import type { Schema } from "avsc";
import type { Itemset, MiningSummary, Rule, Window } from "../data/results.js";
import { BasketflowError } from "../errors.js";
import { packageFile } from "../package-file.js";

/** Everything that is stored in Kafka carries this. */
export const FORMAT_VERSION = 1;

export function assertKnownVersion(
  { version }: { readonly version: number },
  what: string,
  newest: number = FORMAT_VERSION,
): void {
  if (version <= newest) return;
  throw new BasketflowError(
    "NEWER_FORMAT",
    `Format version ${version} of ${what} is newer than this release reads (${newest}): upgrade basketflow.`,
  );
}

const schemas = new Map<string, Schema>();

/** Always the same object for a name, as codecs are compiled once for each. */
export function avroSchema(name: "row" | "result" | "update" | "exchange" | "lists" | "dead-letter"): Schema {
  if (!schemas.has(name))
    schemas.set(name, JSON.parse(readFileSync(packageFile(`schemas/avro/${name}.avsc`), "utf8")));
  return schemas.get(name) as Schema;
}

// The types below mirror the files in avro/, which explain each field.

export interface RowItem {
  readonly id: string;
  readonly label: string | null;
}

export interface RowRecord {
  readonly version: number;
  readonly kind: "ROW" | "WATERMARK" | "END";
  readonly basket: string;
  readonly time: number | null;
  readonly items: readonly RowItem[];
  readonly job: string | null;
}

export function markerRecord(watermark: number, job: string | null = null): RowRecord {
  const isEnd = watermark === Infinity;
  const time = isEnd ? null : watermark;
  return { version: FORMAT_VERSION, kind: isEnd ? "END" : "WATERMARK", basket: "", time, items: [], job };
}

export interface TotalsRecord {
  readonly baskets: number;
  readonly minCount: number;
  readonly highestCount: number | null;
  readonly itemsets: number;
  readonly bySize: readonly number[];
  readonly rules: number | null;
  readonly failure: string | null;
  readonly summary: MiningSummary;
}

export interface ResultRecord {
  readonly version: number;
  readonly kind: "ITEMSET" | "RULE" | "WINDOW" | "END";
  readonly window: Window | null;
  readonly rank: number;
  readonly previous: string;
  readonly itemset: Itemset | null;
  readonly rule: Rule | null;
  readonly totals: TotalsRecord | null;
}

/** The key of a window's WINDOW record. Its other records' keys begin with it. */
export function windowKey(window: Window | null): string {
  return window === null ? "all" : String(window.end);
}

/** When the window with this key ends; the key of no window is before them all. */
export function endOfKey(key: string): number {
  return key === "" ? -Infinity : key === "all" ? Infinity : Number(key);
}

export const END_KEY = "end";

export function isWindowKey(key: string): boolean {
  return /^(all|-?\d+)$/.test(key);
}

export function resultKey({ kind, window, rank }: ResultRecord): string {
  if (kind === "END") return END_KEY;
  return kind === "WINDOW" ? windowKey(window) : `${windowKey(window)}/${kind.toLowerCase()}/${rank}`;
}

export interface ProposalHeader {
  readonly baskets: number;
  readonly localMinCount: number;
  readonly miner: string;
  readonly declined: string | null;
}

export interface ExchangeRecord {
  readonly version: number;
  readonly kind: "PROPOSAL" | "PROGRESS" | "REQUEST" | "FINISHED" | "ANSWER" | "GONE";
  readonly partition: number;
  readonly upTo: number;
  readonly subject: string;
  readonly proposal: ProposalHeader | null;
  readonly digest: string;
  readonly part: number;
  readonly parts: number;
  readonly payload: Buffer;
}

export interface DeadLetterRecord {
  readonly version: number;
  readonly reason: "undecodable" | "late" | "future";
  readonly detail: string;
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly truncated: boolean;
}
