import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ProposalBook } from "../../../pipelines/reconciler/proposal-book.js";

const proposal = (partition, upTo) => ({ kind: "PROPOSAL", partition, upTo });
const progress = (partition, upTo) => ({ kind: "PROGRESS", partition, upTo });
const numbered = (messages) => messages.map((message, position) => ({ ...message, position }));
const shown = ({ upTo, proposals }) =>
  `${upTo}: ${proposals.map((one) => `${one.partition}@${one.upTo}`).join(" ")}`;
const closingsOf = (book, log) => log.flatMap((message) => book.add(message)).map(shown);

describe("ProposalBook", () => {
  it("closes a window once every partition has passed it, with or without a basket", () => {
    const book = new ProposalBook(2, false, -Infinity);
    expect(closingsOf(book, [proposal(0, 10), proposal(0, 20), progress(0, 40)])).toEqual([]);
    expect(book.oldestPosition()).toBeNull();
    expect(closingsOf(book, [proposal(1, 20), progress(1, 30)])).toEqual([
      "10: 0@10",
      "20: 0@20 1@20",
      "30: ",
    ]);
  });

  it("passes over repeats, and partitions that the job does not have", () => {
    const log = [proposal(0, 10), proposal(0, 20), proposal(0, 10), proposal(0, 20), proposal(5, 30)];
    expect(closingsOf(new ProposalBook(1, false, -Infinity), log)).toEqual(["10: 0@10", "20: 0@20"]);
  });

  it("lets a cumulative proposal stand until its partition makes another", () => {
    const log = [proposal(0, 10), progress(0, 20), proposal(0, 30), proposal(1, 20), progress(1, 30)];
    expect(closingsOf(new ProposalBook(2, true, -Infinity), log)).toEqual([
      "10: 0@10",
      "20: 0@10 1@20",
      "30: 0@30 1@20",
    ]);
  });

  it("gives a successor that reads on from the commit exactly the windows that are left", () => {
    const step = fc.record({ partition: fc.nat(2), goesBack: fc.constantFrom(0, 0, 0, 1, 3) });
    const steps = fc.array(step, { minLength: 30, maxLength: 60 });
    const property = fc.property(
      steps,
      fc.boolean(),
      fc.nat(),
      fc.nat(60),
      (moves, isCumulative, pattern, crashAt) => {
        const reached = [0, 0, 0];
        const log = numbered(
          moves.map(({ partition, goesBack }) => {
            reached[partition] = Math.max(0, reached[partition] - goesBack) + 1;
            const hasBasket = (pattern >> ((3 * reached[partition] + partition) % 31)) & 1;
            return (hasBasket ? proposal : progress)(partition, reached[partition]);
          }),
        );
        const book = new ProposalBook(3, isCumulative, -Infinity);
        const before = log.slice(0, crashAt).flatMap((message) => book.add(message));
        // The later half were still being counted.
        const published = before.slice(0, Math.ceil(before.length / 2));
        const finishedUpTo = published.at(-1)?.upTo ?? -Infinity;
        book.forgetUpTo(finishedUpTo);
        const after = closingsOf(
          new ProposalBook(3, isCumulative, finishedUpTo),
          log.slice(book.oldestPosition() ?? 0),
        );
        expect([...published.map(shown), ...after]).toEqual(
          closingsOf(new ProposalBook(3, isCumulative, -Infinity), log),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
