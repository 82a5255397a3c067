import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createProgram } from "../../cli/program.js";
import { packageFile } from "../../schemas/package-file.js";
import { basketflow, folderWith, jsonLines, startCommand } from "../support/command.js";

const input = "a b\na b\na c\n";
const commands = createProgram().commands;

describe("the command line", () => {
  it.each(commands.map((command) => command.name()))("shows an example in %s --help", async (name) => {
    const { status, stdout } = await basketflow([name, "--help"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(new RegExp(`Examples?:\\n  basketflow ${name} `));
  });

  it("has every command and flag in the manual", () => {
    const manual = readdirSync(packageFile("docs"))
      .filter((page) => page.endsWith(".md"))
      .map((page) => readFileSync(packageFile(`docs/${page}`), "utf8"))
      .join();
    const words = commands.flatMap((command) => [
      `basketflow ${command.name()}`,
      ...[command, ...command.commands].flatMap(({ options }) => options.map(({ long }) => long)),
    ]);
    expect(words.filter((word) => !new RegExp(`${word}(?![\\w-])`).test(manual))).toEqual([]);
  });

  it("prints the package's version", async () => {
    const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
    expect((await basketflow("--version")).stdout).toBe(`${version}\n`);
  });

  it.each([
    ["mine - --min-suport 1%", /Did you mean --min-support/],
    ["mien -", /Did you mean mine/],
    ["mine", /missing required argument/],
    ["mine - --min-support 0", /--min-support must be a share above 0/],
    ["mine - --min-count 1.5", /whole number/],
    ["mine - --window hopping:3", /tumbling:SIZE/],
    ["mine - --output xml", /table, jsonl, csv, fimi, count/],
    ["mine no-such-file", /no-such-file/],
    ["predict -", /--item ITEM or --baskets FILE/],
    ["run --topic t --job j --plan pfp", /pfp.*one process/],
  ])("refuses %s in one line", async (args, message) => {
    const { status, stdout, stderr } = await basketflow(args, { input });
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/^error: .*\n$/);
    expect(stderr).toMatch(message);
  });

  it("keeps results and notices apart, with no progress bar or colour off a terminal", async () => {
    const { stdout, stderr } = await basketflow("mine - --min-count 2 --output jsonl", { input });
    expect(jsonLines(stdout)).toHaveLength(3);
    expect(stderr).toMatch(/Found 3 itemsets: plan single, miner \w+, \d pass/);
    expect([...(stdout + stderr)].filter((character) => "\r\x1b".includes(character))).toEqual([]);
  });

  it("says which threshold it chose", async () => {
    expect((await basketflow("mine -", { input })).stderr).toMatch(/chose --min-count \d/);
  });

  it("gives the highest count and a threshold to try when nothing is frequent", async () => {
    const { status, stderr } = await basketflow("mine - --min-count 9", { input });
    expect(status).toBe(0);
    expect(stderr).toMatch(/highest count is 3\. Try --min-count 2/);
  });

  it("says that SON fell back, and that a sample is approximate", async () => {
    const long = `${Array.from({ length: 14 }, (_, item) => item).join(" ")}\n${input}`;
    expect((await basketflow("mine - --min-count 2 --plan son", { input: long })).stderr).toMatch(
      /fell back/,
    );
    expect((await basketflow("mine - --min-count 2 --plan sample", { input })).stderr).toMatch(/approximate/);
  });

  it("ends quietly when its pipe is closed", async () => {
    const { child, ended } = startCommand("mine - --min-count 1 --output jsonl", {
      input: Array.from({ length: 17 }, (_, item) => item).join(" "),
    });
    child.stdout.once("data", () => child.stdout.destroy());
    const { status, stderr } = await ended;
    expect(status).toBe(0);
    expect(stderr).not.toMatch(/error|EPIPE/i);
  });

  it("ends quietly when nobody reads its help", async () => {
    const { child, ended } = startCommand("--help");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: "" });
  });

  it("generates a dump that it says is synthetic, and mines it to names", async () => {
    const folder = join(folderWith(), "sample");
    expect((await basketflow(["generate", folder, "--titles", "5000"])).stderr).toMatch(/SYNTHETIC/);
    const [best] = jsonLines((await basketflow(["mine", folder, "--top", "1", "--output", "jsonl"])).stdout);
    expect(best).toMatchObject({
      items: [expect.stringMatching(/^nm\d+$/)],
      labels: [expect.stringMatching(/ /)],
    });
  });
});
