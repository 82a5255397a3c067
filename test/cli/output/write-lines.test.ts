import { spawn } from "node:child_process";
import { once } from "node:events";
import { Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { writeLines } from "../../../cli/output/write-lines.js";
import { packageFile } from "../../../schemas/package-file.js";

const failing = (code) =>
  new Writable({ write: (_, __, done) => done(Object.assign(new Error(code), { code })) });

it("makes no more lines while the stream is busy", async () => {
  let made = 0;
  function* lines() {
    for (; made < 1_000_000; made++) yield "x".repeat(99);
  }
  void writeLines(lines(), new Writable({ write() {} }));
  await setImmediate();
  expect(made).toBeGreaterThan(0);
  expect(made).toBeLessThan(1000);
});

it("reports a full disk", async () => {
  await expect(writeLines(["a"], failing("ENOSPC"))).rejects.toMatchObject({ code: "OUTPUT_FAILED" });
});

it("writes nothing more to a stream whose reader has left", async () => {
  const stream = failing("EPIPE");
  await writeLines(["a"], stream);
  await expect(writeLines(["b"], stream)).resolves.toBeUndefined();
});

it("ends the process quietly when standard output is closed", async () => {
  const script = `const { writeLines } = await import("${pathToFileURL(packageFile("dist/cli/output/write-lines.js"))}");
    await writeLines((function* () { for (;;) yield "row"; })());`;
  const child = spawn(process.execPath, ["--input-type=module", "--eval", script]);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, "exit")])).toEqual(["", [0, null]]);
});
