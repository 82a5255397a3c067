import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { stackDown } from "../../infra/stack/stack.js";
import { packageFile } from "../../schemas/package-file.js";
import { folderWith } from "../support/command.js";
import { STACK_PROGRAMS } from "../support/missing-programs.js";
import { describeWith } from "../support/programs.js";
import { shell } from "../support/shell.js";

const ROOT = packageFile(".");
const INSTALL = "npm install --no-audit --no-fund --prefer-offline";
const MINING = "--min-count 6 --window tumbling:1000";

const PROGRAM = `
import { mine, type ItemsetWindow } from "basketflow";
import { findItemsets, windowBaskets } from "basketflow/operators";
import { firstValueFrom, of } from "rxjs";

const signal = new AbortController().signal;
const [onThreads]: ItemsetWindow[] = await mine([["a", "b"], ["a"]], { minCount: 1, signal });
const chained = await firstValueFrom(of(["a"]).pipe(windowBaskets(), findItemsets({ minCount: 1 })));
// @ts-expect-error The options are typed.
void (() => mine([], { plan: "guess" }));
console.log(onThreads.itemsets.length, chained.itemsets.length, import.meta.resolve("basketflow/schemas/row.avsc"));
`;

function userFolder({ onTestFinished }) {
  const cwd = folderWith({ "package.json": '{ "type": "module" }', "program.ts": PROGRAM }, onTestFinished);
  const home = join(cwd, "stack");
  onTestFinished(() => stackDown({ home }));
  const paths = [join(cwd, "node_modules/.bin"), join(cwd, "global/bin"), process.env.PATH];
  const env = { BASKETFLOW_HOME: home, PATH: paths.join(delimiter) };
  return { cwd, sh: (script) => shell(script, { cwd, env, atEnd: onTestFinished }) };
}

async function expectMainJob({ cwd, sh }) {
  await sh("basketflow generate imdb --titles 10000");
  const mined = await sh(`basketflow mine imdb ${MINING} --output jsonl`);
  expect(mined).toContain('"labels":["Synth ');
  const streamed = await sh(`
    basketflow stack up >&2
    basketflow replay imdb --topic principals
    basketflow run --topic principals --job casts ${MINING} --exit-at-end
    basketflow subscribe --job casts --exit-at-end --output jsonl
    basketflow stack down >&2`);
  expect(streamed).toBe(mined);
  await sh(
    "basketflow report imdb --out report.html; basketflow sweep imdb --min-count 20,10 --charts charts",
  );
  expect(readFileSync(join(cwd, "report.html"), "utf8")).toContain("Synth ");
}

async function expectLibrary({ cwd, sh }) {
  const tsc = packageFile("node_modules/.bin/tsc");
  const printed = await sh(
    `"${tsc}" --strict --module nodenext --target es2022 program.ts && node program.js`,
  );
  const [itemsets, chained, schema] = printed.trim().split(" ");
  expect([itemsets, chained, existsSync(new URL(schema))]).toEqual(["3", "1", true]);
  expect(existsSync(join(cwd, "node_modules/basketflow/test"))).toBe(false);
}

describeWith([...STACK_PROGRAMS, "git"], "the package, installed outside the checkout", () => {
  it.concurrent("works from a tarball, as a dependency and as a global command", async (context) => {
    const user = userFolder(context);
    await shell(`npm pack --pack-destination "${user.cwd}"`, { cwd: ROOT, atEnd: context.onTestFinished });
    await user.sh(`${INSTALL} ./basketflow-*.tgz; ${INSTALL} --global --prefix global ./basketflow-*.tgz`);
    await expectLibrary(user);
    await user.sh("rm -r node_modules");
    await expectMainJob(user);
  });

  it.concurrent("works from a git URL, at the last commit", async (context) => {
    const user = userFolder(context);
    await user.sh(`${INSTALL} "git+${pathToFileURL(ROOT)}#$(git -C "${ROOT}" rev-parse HEAD)"`);
    await expectLibrary(user);
    expect(await user.sh("echo a b | basketflow mine - --min-count 1 --min-size 2 --output fimi")).toBe(
      "a b (1)\n",
    );
  });
});
