import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { addReplayCommand } from "../../../cli/commands/replay.js";
import { addReportCommand } from "../../../cli/commands/report.js";
import { addRunCommand } from "../../../cli/commands/run.js";
import { describeBroker, testStack, uniqueName } from "../../support/stack.js";
import { dataOf, runCommand } from "./run-command.js";

const SETTINGS = "--window tumbling:3 --min-count 2 --min-confidence 0.5 --max-consequent 1".split(" ");

const report = async (...args) =>
  dataOf((await runCommand(addReportCommand, ["report", "--out", "-", ...args])).stdout);
const rowsOf = ({ labels, windows }) => [labels, windows.map(({ method, ...window }) => window)];

describeBroker("a report on a job", () => {
  const kafka = () => ["--brokers", testStack().brokers, "--registry", testStack().registry];

  it("holds the same windows as a report on the job's input", async () => {
    const folder = await mkdtemp(join(tmpdir(), "basketflow-report-"));
    onTestFinished(() => rm(folder, { recursive: true }));
    const input = join(folder, "shop.txt");
    await writeFile(input, "a b\na b c\na\nc d\nc d\nb\n");
    const [topic, job] = [uniqueName("rows"), uniqueName("report")];
    await runCommand(addReplayCommand, ["replay", input, "--topic", topic, "--partitions", "2", ...kafka()]);
    await runCommand(addRunCommand, [
      "run",
      "--topic",
      topic,
      "--job",
      job,
      "--exit-at-end",
      ...SETTINGS,
      ...kafka(),
    ]);

    const data = await report("--job", job, ...kafka());
    expect(data.windows.map(({ ruleTotal }) => ruleTotal)).toEqual([2, 2]);
    expect(rowsOf(data)).toEqual(rowsOf(await report(input, ...SETTINGS)));
    expect(Object.fromEntries(data.facts)).toMatchObject({ Windows: "3 baskets each" });
  });

  it("refuses a job that does not exist", async () => {
    await expect(report("--job", uniqueName("none"), ...kafka())).rejects.toMatchObject({
      code: "UNKNOWN_JOB",
    });
  });
});
