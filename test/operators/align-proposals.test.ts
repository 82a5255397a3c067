import fc from "fast-check";
import { from } from "rxjs";
import { describe, expect, it } from "vitest";
import { alignProposals } from "../../operators/align-proposals.js";
import { parseWindow } from "../../schemas/data/window.js";
import { itKeepsTheRxContract } from "./harness.js";

const proposal = (partition, upTo) => ({ kind: "proposal", partition, upTo, baskets: 3 });
const progress = (partition, upTo) => ({ kind: "proposedUpTo", partition, upTo });
const numbered = (messages) => messages.map((message, offset) => ({ ...message, offset }));

function align(log, { window = "tumbling:10", partitions = 2, finishedUpTo = -Infinity } = {}) {
  const out = [];
  from(log)
    .pipe(alignProposals(parseWindow(window), partitions, finishedUpTo))
    .subscribe((message) => out.push(message));
  return out;
}

const shown = (messages) =>
  messages.map(({ kind, upTo, window, proposals }) =>
    kind === "aligned"
      ? `${window.end}: ${proposals.map((one) => `${one.partition}@${one.upTo}`).join(" ")}`
      : upTo,
  );

describe("alignProposals", () => {
  itKeepsTheRxContract(
    () => alignProposals(parseWindow("tumbling:10"), 1, -Infinity),
    () => numbered([proposal(0, 10)]),
  );

  it("gives a window once every partition has passed it, with or without a basket", () => {
    const log = numbered([
      proposal(0, 10),
      proposal(0, 20),
      progress(0, 40),
      proposal(1, 20),
      progress(1, 30),
    ]);
    expect(align(log.slice(0, 3))).toEqual([]);
    expect(shown(align(log))).toEqual(["10: 0@10", 10, "20: 0@20 1@20", 20, 30]);
    expect(align(log)[2]).toMatchObject({ window: { start: 10, end: 20 }, baskets: 6 });
  });

  it("passes over repeats, and partitions that the job does not have", () => {
    const log = [proposal(0, 10), proposal(0, 20), proposal(0, 10), proposal(0, 20), proposal(5, 30)];
    expect(shown(align(log, { partitions: 1 }))).toEqual(["10: 0@10", 10, "20: 0@20", 20]);
  });

  it("lets a cumulative proposal stand until its partition makes another", () => {
    const log = [proposal(0, 10), progress(0, 20), proposal(0, 30), proposal(1, 20), progress(1, 30)];
    expect(shown(align(log, { window: "cumulative:10" }))).toEqual([
      ...["10: 0@10", 10, "20: 0@10 1@20", 20, "30: 0@30 1@20", 30],
    ]);
  });

  it("moves the checkpoint's offset on as windows pass", () => {
    const log = numbered([10, 20, 30].flatMap((upTo) => [proposal(0, upTo), progress(1, upTo)]));
    expect(align(log).flatMap(({ offset }) => offset ?? [])).toEqual([0, 2, 4]);
  });

  it("gives a successor that reads on from any checkpoint exactly the windows that are left", () => {
    const step = fc.record({ partition: fc.nat(2), goesBack: fc.constantFrom(0, 0, 0, 1, 3) });
    const steps = fc.array(step, { minLength: 30, maxLength: 60 });
    const windows = fc.constantFrom("tumbling:1", "cumulative:1");
    const property = fc.property(steps, windows, fc.nat(), (moves, window, pattern) => {
      const reached = [0, 0, 0];
      const log = numbered(
        moves.map(({ partition, goesBack }) => {
          reached[partition] = Math.max(0, reached[partition] - goesBack) + 1;
          const hasBasket = (pattern >> ((3 * reached[partition] + partition) % 31)) & 1;
          return (hasBasket ? proposal : progress)(partition, reached[partition]);
        }),
      );
      const whole = align(log, { window, partitions: 3 });
      for (const [index, { kind, upTo, offset }] of whole.entries()) {
        if (kind !== "checkpoint") continue;
        const rest = align(log.slice(offset), { window, partitions: 3, finishedUpTo: upTo });
        expect(shown(rest)).toEqual(shown(whole.slice(index + 1)));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
