import { from } from "rxjs";
import { describe, expect, it } from "vitest";
import { nameSessions } from "../../operators/name-sessions.js";
import { keyOfRun } from "../../operators/state/basket-ids.js";
import { Random } from "../../sources/sample/random.js";
import { FIRST_CLICK, randomClicks, sessionsOf } from "../support/clicks.js";
import { itKeepsTheRxContract } from "./harness.js";
import { eventsOf, jobOf, START } from "./rows.js";

const { window } = jobOf({ window: "tumbling:1m" });
const [SECOND, GAP] = [1000, 30_000];
const END = { watermark: Infinity };
const click = (basket, item, seconds) => ({ basket, item, time: seconds && seconds * SECOND });
const at = (seconds) => ({ watermark: seconds * SECOND });

function cut(log, resume = START) {
  const [sessions, seen] = [new Map(), { watermarks: [], late: [], oldest: [] }];
  const onLate = ({ origins }, run) => seen.late.push(origins.offsets[run]);
  const onOldest = (_, session) => seen.oldest.push(session);
  from(eventsOf(log, resume.offset, 7))
    .pipe(nameSessions(window, GAP, { resume, onLate, onOldest }))
    .subscribe((event) => {
      if (event.kind === "watermark") return void seen.watermarks.push(event);
      for (const [run, time] of event.times.entries()) {
        expect(time < seen.watermarks.at(-1)?.time).toBe(false);
        const { bytes, start, end } = keyOfRun(event, run);
        const key = String(bytes.subarray(start, end).join());
        const items = Array.from(event.items.subarray(event.starts[run], event.starts[run + 1]), (item) =>
          event.vocabulary.id(item),
        );
        sessions.set(key, { time, items: [...(sessions.get(key)?.items ?? []), ...items] });
      }
    });
  return { ...seen, sessions: [...sessions.values()] };
}

const linesOf = (sessions) =>
  sessions.map(({ time, items }) => `${time / SECOND} ${items.toSorted()}`).sort();

describe("nameSessions", () => {
  itKeepsTheRxContract(
    () => nameSessions(window, GAP, { resume: START, onLate() {} }),
    () => eventsOf([click("u", "a", 1), END]),
  );

  it("joins two sessions by a row that comes between them out of order", () => {
    const log = [click("u", "a", 0), click("u", "c", 60), click("v", "d", 30), click("u", "e", 91)];
    expect(linesOf(cut([...log, END]).sessions)).toEqual(["0 a", "30 d", "60 c", "91 e"]);
    expect(linesOf(cut([...log, click("u", "b", 30), END]).sessions)).toEqual(["0 a,b,c", "30 d", "91 e"]);
  });

  it("closes a window only once its sessions are over, and names the one that holds it", () => {
    const log = [click("u", "a", 50), click("u", "b", 75), at(100), at(105)];
    const horizonOf = (entries) => cut(entries).watermarks.at(-1).time / SECOND;
    expect([horizonOf(log), horizonOf([...log, at(106)])]).toEqual([0, 60]);
    expect(cut([...log, at(106)]).oldest.slice(1)).toEqual([{ id: "u", start: 50_000 }, null]);
  });

  it("counts a row from before the watermark in nothing, and keeps rows with no time together", () => {
    const log = [
      click("u", "a", 10),
      at(20),
      click("u", "b", 19),
      click("u", "c", null),
      click("u", "d", null),
    ];
    const { late, sessions } = cut([...log, END, click("u", "e", 99)]);
    expect([late, linesOf(sessions)]).toEqual([
      [2, 6],
      ["10 a", "NaN c,d"],
    ]);
  });

  it.each([1, 2, 3])("agrees with a plain reference, from the start or any watermark: seed %i", (seed) => {
    const clicks = randomClicks(new Random(seed), 300);
    const entries = clicks.flatMap(({ user, page, at: time }, index) => [
      { basket: user, item: page, time },
      ...(index % 5 === 0 ? [{ watermark: time - 2 * SECOND }] : []),
    ]);
    const [log, expected] = [[{ watermark: FIRST_CLICK }, ...entries, END], sessionsOf(clicks, GAP)];
    const { sessions, watermarks } = cut(log);
    expect([linesOf(sessions), watermarks.length > 3]).toEqual([linesOf(expected), true]);
    for (const { time, offset } of watermarks.slice(0, -1)) {
      const merged = { upTo: log[offset - 1]?.watermark ?? -Infinity };
      expect(linesOf(cut(log, { offset, watermark: time, merged }).sessions)).toEqual(
        linesOf(expected.filter((session) => session.time >= time)),
      );
    }
  });
});
