import { expect, it } from "vitest";
import { whyStuck } from "../../../pipelines/feed/explain-waiting.js";
import { jobOf } from "../../operators/rows.js";

/** `closed` is where each partition's windows have closed up to, and the latest row is at 35. */
function why(options, closed, waitedMs, idleTimeoutMs = 5000) {
  const job = {
    settings: jobOf({ window: "tumbling:10", ...options }),
    stored: { topic: "t" },
    timing: { idleTimeoutMs },
  };
  const commits = closed.map((closedUpTo) => ({ closedUpTo, latestTime: 35 }));
  return whyStuck(job, commits, Math.min(...closed), waitedMs);
}
const stuck = (pattern) => ({ stuck: expect.stringMatching(pattern) });

it("names the partitions that have had no watermark, after ten seconds", () => {
  expect(why({}, [-Infinity, -Infinity], 9000)).toEqual({});
  expect(why({}, [-Infinity, -Infinity], 10_000)).toEqual(stuck(/no watermark, so.*--grace/));
  expect(why({}, [20, -Infinity], 10_000)).toEqual(stuck(/no watermark in partition 1,/));
});

it("gives watermarks that have begun two minutes, and only if a window is overdue", () => {
  expect([why({}, [10, 10], 60_000), why({}, [30, 30], 600_000)]).toEqual([{}, {}]);
  expect(why({}, [10, 10], 120_000)).toEqual(stuck(/have stopped/));
});

it("blames --idle-timeout never for a quiet partition", () => {
  expect(why({ grace: 1 }, [30, -Infinity], 10_000, Infinity)).toEqual(
    stuck(/partition 1.*--idle-timeout never/),
  );
});

it("only notes a last window that waits for rows, and says nothing where the wall clock will close it", () => {
  expect(why({ grace: 1 }, [30, 30], 10_000)).toEqual({ waiting: expect.stringMatching(/later rows/) });
  expect(why({ window: "tumbling:1h", grace: "1s" }, [0, 0], 600_000)).toEqual({});
});
