import avsc from "avsc";
import { onTestFinished } from "vitest";
import { replay } from "../../../pipelines/api/index.js";
import { avroSchema } from "../../../schemas/wire/records.js";
import { recordsOf } from "./jobs.js";

const ROW = avsc.Type.forSchema(avroSchema("row"));

/** A partition with no registry in one line, such as `a@0 b@0 |1 END`: items with their times, and watermarks. */
export async function logOf(kafka, { topic }, partition = 0) {
  const words = (await recordsOf(kafka, topic, partition)).map(({ value }) => {
    if (value[0] !== 0xc3) return "?";
    const { kind, time, items, job } = ROW.fromBuffer(value.subarray(10));
    if (kind === "ROW") return `${items[0].id}@${time}`;
    return kind === "END" ? kind : `|${job ?? time}`;
  });
  return words.join(" ");
}

export const rowsIn = (log) => log.replace(/ ?\|\S+/g, "");

/** Replays, and gives its warnings. */
export async function warningsOf(input, options) {
  const warnings = [];
  await replay(input, {
    ...options,
    onLog: ({ level, message }) => level === "warn" && warnings.push(message),
  });
  return warnings;
}

/** A replay whose input stops between `first` and `rest`, until `resume` or `interrupt`. */
export function pausedReplay(first, rest, options) {
  const stop = new AbortController();
  let goOn = () => {};
  const resumed = new Promise((resolve) => {
    goOn = resolve;
  });
  async function* baskets() {
    yield* first;
    await resumed;
    yield* rest;
  }
  const ended = warningsOf(baskets(), { ...options, signal: stop.signal });
  ended.catch(() => {});
  const interrupt = () => {
    stop.abort();
    goOn();
    return ended.catch(() => {});
  };
  onTestFinished(interrupt);
  const resume = () => {
    goOn();
    return ended;
  };
  return { resume, interrupt };
}
