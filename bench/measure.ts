import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { isDeepStrictEqual } from "node:util";
import { packageFile } from "../schemas/package-file.js";

export interface Measured {
  readonly seconds: number;
  readonly peakMiB: number;
  /** What the contenders must agree on. */
  readonly answer: unknown;
}

export interface Finished extends Measured {
  readonly answer: string;
}

export type Contender = () => Promise<Measured>;

/** Runs a whole process under GNU time. The answer is its standard output. */
export async function measure(command: readonly string[], env: NodeJS.ProcessEnv = {}): Promise<Finished> {
  const started = performance.now();
  const child = spawn("time", ["--format", "\\n%M", ...command], {
    // With extra certificates Node parses all that it trusts at every start. Nothing here uses TLS.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [answer, notices, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${notices.slice(-4000)}`);
  return { seconds, peakMiB: Number(notices.trim().split("\n").at(-1)) / 1024, answer };
}

export function basketflow(...args: readonly (string | number)[]): Promise<Finished> {
  return measure([process.execPath, packageFile("dist/bundles/basketflow.cjs"), ...args.map(String)]);
}

export function withAnswer(finished: Finished, read: (output: string) => unknown): Measured {
  return { ...finished, answer: read(finished.answer) };
}

/** For a contender that gives no answer to compare. */
export async function unchecked(running: Promise<Measured>): Promise<Measured> {
  return { ...(await running), answer: null };
}

export function jsonLines<T>(output: string): T[] {
  return output
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => JSON.parse(line));
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

export interface Standing {
  readonly seconds: number;
  readonly peakMiB: number;
  /** The median, over the rounds, of the first contender's time divided by this one's. */
  readonly ratio: number;
}

/** Runs the contenders in turn, round after round. Those that give an answer must all give the same. */
export async function race(rounds: number, ...contenders: readonly Contender[]): Promise<Standing[]> {
  const runs: Measured[][] = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) runs[index].push(await contender());
  }
  const [first, ...others] = runs.flat().filter(({ answer }) => answer !== null);
  const differing = others.find(({ answer }) => !isDeepStrictEqual(answer, first.answer));
  if (differing !== undefined) {
    const shown = [first, differing].map(({ answer }) => JSON.stringify(answer).slice(0, 400));
    throw new Error(`The answers differ:\n${shown.join("\n")}`);
  }
  return runs.map((own) => ({
    seconds: quantile(
      own.map(({ seconds }) => seconds),
      0.5,
    ),
    peakMiB: Math.max(...own.map(({ peakMiB }) => peakMiB)),
    ratio: quantile(
      own.map(({ seconds }, round) => runs[0][round].seconds / seconds),
      0.5,
    ),
  }));
}
