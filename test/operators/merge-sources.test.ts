import fc from "fast-check";
import { from } from "rxjs";
import { describe, expect, it } from "vitest";
import { mergeSources } from "../../operators/merge-sources.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { itKeepsTheRxContract } from "./harness.js";
import { START } from "./rows.js";

/** `a3` is the row at offset 3 of source a. `a4:10` says that a is at time 10 and offset 4, and `/3` of 3 sources. */
function* eventsOf(log, start = 0) {
  const vocabulary = new StringVocabulary();
  for (const [index, entry] of [...log.entries()].slice(start)) {
    const [, name, offset, time, partitions = 2] = /^(.)(\d+)(?::(\w+))?(?:\/(\d))?$/.exec(entry);
    const source = { partition: "abc".indexOf(name), offset: Number(offset), partitions: Number(partitions) };
    const rows = new RowBuilder(vocabulary);
    rows.enterBasket(entry);
    rows.endRow(0, source.offset, 0);
    yield time === undefined
      ? { ...rows.take(() => entry)[0], source: source.partition }
      : { kind: "watermark", time: Number(time), offset: index + 1, source };
  }
}

function merge(log, resume = START) {
  const events = [];
  from(eventsOf(log, resume.offset))
    .pipe(mergeSources(2, resume))
    .subscribe((event) => events.push(event));
  return events;
}

const rowsIn = ({ origins }) => Array.from(origins.offsets, origins.recordAt);
const merged = (text) =>
  merge(text.split(" "))
    .flatMap((event) => event.time ?? rowsIn(event))
    .join(" ");

describe("mergeSources", () => {
  itKeepsTheRxContract(
    () => mergeSources(2, START),
    () => eventsOf(["a0", "a1:10", "b0:10"]),
  );

  it.each([
    ["takes the lowest watermark", "a0 b0 a1:20 b1:10 b1:Infinity a1:Infinity", "a0 b0 10 20 Infinity"],
    ["holds a row until its source's watermark is reached", "a0:10 a0 b0 b1:30", "b0 10 a0"],
    ["stops at each watermark that a row met", "a0:10 a0 a1:20 a1 a2:30 b0:30", "10 a0 20 a1 30"],
    ["drops what a successor sends again", "a0 a1 a2 a3:10 a1 a2 a3 b0:10", "a0 a1 a2 10 a3"],
    ["lets a record give several rows", "a0 a0 a1", "a0 a0 a1"],
    ["takes no watermark back", "a5:20 b5:20 a2:10 a5", "20 a5"],
    ["waits for a partition that is new", "a0:10 b0:10 a0:20/3 b0:20/3 c0 c1:20/3", "10 c0 20"],
  ])("%s", (_, log, expected) => expect(merged(log)).toBe(expected));

  /** Two sources' logs, shuffled together in the order that `turns` gives. */
  function interleave(sources, turns) {
    const left = sources.map((steps, source) => {
      let [offset, time] = [0, 0];
      const entries = steps.map((step) => {
        time += step;
        return step === 0 ? offset++ : `${offset}:${time}`;
      });
      return [...entries, `${offset}:Infinity`].map((entry) => "ab"[source] + entry);
    });
    return [...turns.flatMap((turn) => left[turn].shift() ?? []), ...left.flat()];
  }
  const steps = fc.array(fc.constantFrom(0, 0, 1, 3), { maxLength: 15 });
  const [sources, turns] = [fc.tuple(steps, steps), fc.array(fc.nat(1), { maxLength: 30, size: "max" })];

  it("gives each row the same watermark, whichever source was faster", () => {
    function met(log) {
      let watermark = -Infinity;
      const rows = merge(log).flatMap((event) => {
        watermark = event.time ?? watermark;
        return event.kind === "rows" ? rowsIn(event).map((row) => `${row} ${watermark}`) : [];
      });
      return rows.sort();
    }
    const isAlike = (both, order) =>
      void expect(met(interleave(both, order))).toEqual(met(interleave(both, [])));
    fc.assert(fc.property(sources, turns, isAlike), { seed: 1 });
  });

  it("goes on from any watermark with the same rows, under the same numbers", () => {
    const plain = (event) => event.time ?? [rowsIn(event), [...event.origins.offsets]];
    function resumes(both, order) {
      const log = interleave(both, order);
      const events = merge(log);
      for (const [index, { kind, offset, time, merged }] of events.entries()) {
        if (kind !== "watermark") continue;
        const again = merge(log, { offset, watermark: time, merged }).filter((event) => event.time !== time);
        expect(again.map(plain)).toEqual(events.slice(index + 1).map(plain));
      }
    }
    fc.assert(fc.property(sources, turns, resumes), { seed: 1 });
  });
});
