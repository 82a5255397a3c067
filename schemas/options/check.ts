import * as z from "zod/mini";
import { CLOCKS, DATE_ORDERS, FORMATS, type InputOptions } from "../data/input.js";
import { KINDS, MEASURES, MINERS, PLANS } from "../data/mining.js";
import { BasketflowError } from "../errors.js";
import { SASL_MECHANISMS } from "./connection.js";
import * as is from "./values.js";

type Shape = Record<string, is.OptionValue<unknown>>;

/** A group of options once checked: each is absent, or in the form that the code uses. */
export type Checked<S extends Shape> = { readonly [Name in keyof S]?: z.output<S[Name]> };

export const INPUT_OPTIONS = {
  format: is.oneOf(FORMATS),
  titleTypes: is.commaList(),
  categories: is.commaList(),
  years: is.text(),
  genres: is.commaList(),
  professions: is.commaList(),
  basketColumn: is.text(),
  itemColumn: is.text(),
  labelColumn: is.text(),
  textColumn: is.text(),
  language: is.text(),
  separator: is.text(),
  encoding: is.text(),
  time: is.oneOf(CLOCKS),
  timeColumn: is.text(),
  dateOrder: is.oneOf(DATE_ORDERS),
  limit: is.wholeNumber(1),
  sample: is.text(),
  seed: is.wholeNumber(0, 2 ** 32 - 1),
  skipBadRows: is.flag(),
} satisfies Record<keyof InputOptions, unknown>;

export const READ_OPTIONS = {
  ...INPUT_OPTIONS,
  threads: is.wholeNumber(1, 256),
  signal: is.abortSignal(),
  onProgress: is.callback(),
  onInput: is.callback(),
};

export const PARTITIONS_OPTION = { partitions: is.wholeNumber(1, 4096) };

export const MINING_OPTIONS = {
  minSupport: is.share("above zero"),
  minCount: is.wholeNumber(1),
  minSize: is.wholeNumber(1),
  maxSize: is.wholeNumber(1),
  kind: is.oneOf(KINDS),
  top: is.wholeNumber(1),
  with: is.itemNames(),
  window: is.windowSpec(),
  plan: is.oneOf(PLANS),
  miner: is.oneOf(MINERS),
  memory: is.byteSize(),
  maxItemsets: is.wholeNumber(1),
  planSample: is.share("above zero"),
  seed: INPUT_OPTIONS.seed,
};

export const RULE_OPTIONS = {
  minConfidence: is.share("with zero"),
  maxConsequent: is.wholeNumber(1),
  consequent: is.itemNames(),
  where: is.measureBounds(),
  sort: is.oneOf(MEASURES),
  dropRedundant: is.flag(),
};

export const KAFKA_OPTIONS = {
  brokers: is.commaList(),
  registry: is.text(),
  tls: is.flag(),
  tlsCa: is.text(),
  tlsCert: is.text(),
  tlsKey: is.text(),
  saslMechanism: is.oneOf(SASL_MECHANISMS),
  saslUsername: is.text(),
  saslPasswordFile: is.text(),
  registryCa: is.text(),
  registryUsername: is.text(),
  registryPasswordFile: is.text(),
  replicationFactor: is.wholeNumber(1, 32767),
  signal: is.abortSignal(),
  onLog: is.callback(),
};

export const METRICS_OPTIONS = { metricsPort: is.wholeNumber(0, 65535), metricsHost: is.text() };

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function checkOptions<S extends Shape>(shape: S, options: object): Checked<S> {
  const result = z.safeParse(z.strictObject(shape), options);
  if (result.success) return result.data as Checked<S>;
  const [issue] = result.error.issues;
  if (issue.code === "unrecognized_keys") {
    const known = Object.keys(shape).join(", ");
    throw new BasketflowError("BAD_OPTION", `unknown option "${issue.keys[0]}": the options are ${known}`);
  }
  if (issue.path.length === 0) throw new BasketflowError("BAD_OPTION", "options must be an object");
  const name = String(issue.path[0]);
  const given = String((options as Record<string, unknown>)[name]);
  throw new BasketflowError("BAD_OPTION", `${flagOf(name)} must be ${issue.message}, not "${given}"`);
}

export function required<T>(option: string, value: T | undefined): T {
  if (value === undefined) throw new BasketflowError("BAD_OPTION", `${flagOf(option)} is required`);
  return value;
}

/** The options that `shape` names, and no others. */
export function pick<T extends object, S extends Shape>(options: T, shape: S): Pick<T, keyof S & keyof T> {
  const entries = Object.entries(options).filter(([name, value]) => name in shape && value !== undefined);
  return Object.fromEntries(entries) as Pick<T, keyof S & keyof T>;
}
