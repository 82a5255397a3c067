import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import { replay } from "../../../pipelines/api/index.js";
import { Lease } from "../../../pipelines/replay/lease.js";
import { MarkLog } from "../../../pipelines/replay/mark-log.js";
import { readReplayMark } from "../../../pipelines/topics/stored-state.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { COMMAND, collectOutput } from "../../support/command.js";
import { describeBroker } from "../../support/stack.js";
import { basketsOf, environmentOf, eventually } from "./jobs.js";
import { logOf, pausedReplay, rowsIn } from "./replays.js";
import { foreignTopic } from "./rows.js";

const REFUSED = saying("STREAM_CONFLICT", /Another replay \(process \d+ on .*is writing/);

/** A command that has published `a` and `b`, and waits for more input. */
async function waitingCommand(kafka, topic) {
  const args = `replay - --format baskets --topic ${topic.topic}`.split(" ");
  const child = spawn(process.execPath, [COMMAND, ...args], {
    env: { ...process.env, ...environmentOf(topic).env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [output, closed] = [collectOutput(child), once(child, "close")];
  child.stdin.write("a\nb\n");
  await eventually(async () => expect(await logOf(kafka, topic)).toMatch(/\|2$/));
  return { child, output, closed };
}

describeBroker("two replays at once", () => {
  it("has the second refused, even while the first waits for input", async () => {
    const { kafka, topic } = await foreignTopic(1);
    const first = pausedReplay([["a"]], [["b"]], topic);
    await eventually(async () => expect(await logOf(kafka, topic)).toBe("a@0 |1"));
    const seconds = [replay([["a"]], topic), replay([["x"]], { ...topic, append: true })];
    expect(await Promise.all(seconds.map(failureOf))).toMatchObject([REFUSED, REFUSED]);
    await first.resume();
    expect(rowsIn(await logOf(kafka, topic))).toBe("a@0 b@1 END");
  });

  it("lets one claim win of those that race, and a loser's change nothing", async () => {
    const { kafka, topic } = await foreignTopic(1);
    await replay([["a"]], { ...topic, keepOpen: true });
    const logs = [1, 2, 3].map(() => new MarkLog(kafka, topic.topic, new AbortController().signal));
    for (const log of logs) await log.catchUp();
    const claims = logs.map((log, baskets) => new Lease(log).write({ ...log.latest, baskets }, false));
    const outcomes = (await Promise.allSettled(claims)).map(({ status }) => status);
    expect(outcomes.toSorted()).toEqual(["fulfilled", "rejected", "rejected"]);
    await replay([["b"]], topic);
    expect(await readReplayMark(kafka, topic.topic)).toMatchObject({
      firstPosition: outcomes.indexOf("fulfilled"),
    });
  });

  it("carries on after one that was killed", async () => {
    const { kafka, topic } = await foreignTopic(1);
    const { child, closed } = await waitingCommand(kafka, topic);
    child.kill("SIGKILL");
    await closed;
    expect(await replay(basketsOf("a | b | c"), topic)).toMatchObject({ skipped: 2 });
    expect(rowsIn(await logOf(kafka, topic))).toBe("a@0 b@1 c@2 END");
  });

  it("waits out one that is frozen, which writes nothing when it wakes", async () => {
    const { kafka, topic } = await foreignTopic(1);
    const { child, output, closed } = await waitingCommand(kafka, topic);
    child.kill("SIGSTOP");
    await replay([["x"]], { ...topic, append: true, keepOpen: true });
    const mark = await readReplayMark(kafka, topic.topic);
    child.stdin.end("c\n");
    child.kill("SIGCONT");
    expect([(await closed)[0], output.stderr]).toEqual([2, expect.stringMatching(/took over topic/)]);
    expect(await logOf(kafka, topic)).toMatch(/^a@0 (\|1 )?b@1 (\|1 )?\|2 x@2 \|3$/);
    expect(await readReplayMark(kafka, topic.topic)).toMatchObject({
      state: "open",
      claim: { id: mark.claim.id },
    });
  });
});
