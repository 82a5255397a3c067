import { BasketflowError } from "../../schemas/errors.js";
import { RowFault } from "../files/limits.js";
import { quoted } from "../files/reading.js";
import { listIn, NO_VALUE } from "./cell-lists.js";

/** A field's name, or a place in a list. */
export type Step = string | number;

/** Where a path begins: in the record, or on Kafka in its key or its timestamp. */
export type Root = "value" | "@key" | "@timestamp";

/** The way to a field, such as `lines[].product.sku`. */
export interface Path {
  readonly text: string;
  readonly root: Root;
  /** The steps before, between and after its `[]`s. */
  readonly legs: readonly (readonly Step[])[];
}

const PART = /^((?:[^.[\]\\]|\\.)*)((?:\[(?:\d*|\*)\])*)(?:\.(?!$)|$)/s;

/** `onKafka` gives `@key` and `@timestamp` their meanings. In a file they are names like any other. */
export function parsePath(text: string, flag: string, onKafka: boolean): Path {
  const root = ((onKafka && /^@(?:key|timestamp)(?=$|[.[])/.exec(text)?.[0]) || "value") as Root;
  const legs: Step[][] = [[]];
  let rest = root === "value" ? text : text.slice(root.length).replace(/^\.(?!$)/, "");
  for (let isFirst = true; rest !== ""; isFirst = false) {
    const [part, name, brackets] = PART.exec(rest) ?? [];
    if (part === undefined || (name === "" && (!isFirst || brackets === ""))) {
      const cure = "write it as customer.id or lines[].sku, with a backslash before any . [ or ] of a name";
      throw new BasketflowError("BAD_OPTION", `${flag} ${quoted(text)} is not a path; ${cure}`);
    }
    if (name !== "") legs[legs.length - 1].push(name.replace(/\\(.)/gs, "$1"));
    for (const [, place] of brackets.matchAll(/\[(\d*)\*?\]/g)) {
      if (place === "") legs.push([]);
      else legs[legs.length - 1].push(Number(place));
    }
    rest = rest.slice(part.length);
  }
  return { text, root, legs };
}

/** A name as a path spells it. */
export function escaped(name: string): string {
  return name.replace(/[.[\]\\]/g, "\\$&");
}

/** How many lists a path goes into. */
export function depthOf({ legs }: Path): number {
  return legs.length - 1;
}

/** How many of those it shares with `other`. */
export function sharedDepth(path: Path, other: Path): number {
  const most = path.root === other.root ? Math.min(depthOf(path), depthOf(other)) : 0;
  let depth = 0;
  while (depth < most && JSON.stringify(path.legs[depth]) === JSON.stringify(other.legs[depth])) depth++;
  return depth;
}

/** Undefined where a field on the way is missing or null. */
export function follow(start: unknown, steps: readonly Step[], path: Path): unknown {
  let value = start;
  for (const step of steps) {
    if (value === null || value === undefined) return undefined;
    if (typeof step === "number" ? !Array.isArray(value) : !isRecord(value))
      throw misfit(path, value, "leads through");
    value = (value as Record<Step, unknown>)[step];
  }
  // Every object has a `constructor` and the like.
  return typeof value === "function" ? undefined : value;
}

/** The entries of what a `[]` stands for, or null where there is nothing. A text may spell them. */
export function entriesOf(value: unknown, path: Path): readonly unknown[] | null {
  if (Array.isArray(value)) return value;
  if (value === null || value === undefined || value === "") return null;
  const list =
    typeof value === "string" ? (listIn(value) ?? (NO_VALUE.test(value) ? null : undefined)) : undefined;
  if (list !== undefined) return list;
  throw new RowFault(`${path.text} needs a list, and finds ${kindOf(value)}`);
}

/** Every value that the path leads to from `scope`, which lies in `depth` of its lists. */
export function valuesAt(scope: unknown, path: Path, depth: number): unknown[] {
  const value = follow(scope, path.legs[depth], path);
  if (depth === depthOf(path)) return [value];
  return (entriesOf(value, path) ?? []).flatMap((entry) => valuesAt(entry, path, depth + 1));
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== "object" || value === null) return false;
  return !(Array.isArray(value) || value instanceof Date || value instanceof Uint8Array);
}

export function misfit(path: Path, value: unknown, verb: string = "is"): RowFault {
  return new RowFault(`${path.text} ${verb} ${kindOf(value)}, which is of the wrong type`);
}

function kindOf(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (isRecord(value)) return "an object";
  return value instanceof Uint8Array
    ? "some bytes"
    : typeof value === "string"
      ? quoted(value)
      : String(value);
}
