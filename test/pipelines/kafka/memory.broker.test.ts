import { join } from "node:path";
import { expect, it } from "vitest";
import { basketflow, folderWith } from "../../support/command.js";
import { describeBroker, uniqueName } from "../../support/stack.js";
import { environmentOf, withoutRegistry } from "./jobs.js";

const COLUMNS = "--basket-column basket --item-column item --label-column label";
const SMALL_HEAP = "--max-old-space-size=48";

/** Each basket has two common items and one of its own. Long names fill a heap with few rows. */
async function replayed(baskets, padding) {
  const pad = "x".repeat(padding);
  const rows = Array.from({ length: baskets }, (_, n) =>
    [`a${n % 3}`, `b${n % 5}`, `own${n}${pad}`].map((id) => `${n}${pad},${id},The ${id}\n`).join(""),
  );
  const file = join(folderWith({ "rows.csv": `basket,item,label\n${rows.join("")}` }), "rows.csv");
  const { env } = environmentOf(withoutRegistry());
  const topic = uniqueName("rows");
  const command = (args, options = "") => basketflow(args, { env: { ...env, NODE_OPTIONS: options } });
  expect((await command(`replay ${file} ${COLUMNS} --topic ${topic} --partitions 2 --pack`)).status).toBe(0);
  return {
    mined: async (mining) =>
      (await command(`mine ${file} ${COLUMNS} --output jsonl ${mining}`.trim())).stdout,
    run: (job, mining, options?) =>
      command(`run --topic ${topic} --job ${job} --threads 1 --exit-at-end ${mining}`.trim(), options),
    published: async (job) => (await command(`subscribe --job ${job} --exit-at-end --output jsonl`)).stdout,
  };
}

describeBroker("a big window", () => {
  it("goes through a heap that its ids and labels alone would overfill", async () => {
    const { mined, run, published } = await replayed(120_000, 150);
    for (const mining of ["", "--window tumbling:200000 --min-support 1%"]) {
      const job = uniqueName("job");
      const { status, stderr } = await run(job, mining, SMALL_HEAP);
      expect(status, stderr).toBe(0);
      const answer = await published(job);
      expect(answer).toContain('"The a0"');
      expect(answer).toBe(await mined(mining));
    }
  });

  it("stops with the cure in too small a container, and goes on in a larger one", async () => {
    const { mined, run, published } = await replayed(100, 0);
    const folder = folderWith({ "small.cjs": "process.constrainedMemory = () => 32 * 2 ** 20;" });
    const job = uniqueName("job");
    const stopped = await run(job, "--min-count 5", `--require ${join(folder, "small.cjs")}`);
    expect(stopped.stderr).toMatch(/more than the 32 MiB of memory.*larger container.*shorter --window/);
    expect(stopped.status).toBe(2);
    expect((await run(job, "--min-count 5")).status).toBe(0);
    expect(await published(job)).toBe(await mined("--min-count 5"));
  });

  it("stops with the cure, and no abort, when its frequent items would overfill the heap", async () => {
    const { run } = await replayed(450_000, 0);
    const { status, stderr } = await run(uniqueName("job"), "--min-count 1 --max-size 1", SMALL_HEAP);
    expect(stderr).toMatch(/heap of 48 MiB.*--max-old-space-size.*higher threshold/);
    expect(status).toBe(2);
  });
});
