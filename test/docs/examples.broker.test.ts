import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { stackDown } from "../../infra/stack/stack.js";
import { packageFile } from "../../schemas/package-file.js";
import { writeSampleDump } from "../../sources/sample/sample-dump.js";
import { COMMAND, folderWith } from "../support/command.js";
import { shell } from "../support/shell.js";
import { describeBroker, testStack } from "../support/stack.js";
import { examplesOf, PAGES, textOf } from "./pages.js";

/** A reader's folder, with a dump in it and the package installed. */
async function readersFolder(page) {
  const cwd = folderWith();
  mkdirSync(join(cwd, "node_modules/.bin"), { recursive: true });
  symlinkSync(COMMAND, join(cwd, "node_modules/.bin/basketflow"));
  symlinkSync(packageFile("."), join(cwd, "node_modules/basketflow"));
  for (const name of ["rxjs", "avsc", "kafkajs"])
    symlinkSync(packageFile(`node_modules/${name}`), join(cwd, "node_modules", name));
  await writeSampleDump(join(cwd, "imdb"), { titles: 10_000, seed: 1 });
  const home = join(cwd, "stack");
  onTestFinished(() => stackDown({ home }));
  const { brokers, registry } = testStack();
  const startsItsOwn = /^basketflow stack up/m.test(textOf(page));
  const env = {
    PATH: join(cwd, "node_modules/.bin") + delimiter + process.env.PATH,
    BASKETFLOW_HOME: home,
    ...(startsItsOwn ? {} : { BASKETFLOW_BROKERS: brokers, BASKETFLOW_REGISTRY: registry }),
  };
  return { cwd, env };
}

describeBroker("the manual's examples", () => {
  it.each(PAGES.filter((page) => examplesOf(page).length > 0))("run in %s", async (page) => {
    const folder = await readersFolder(page);
    for (const { language, code, output } of examplesOf(page)) {
      if (language === "js") writeFileSync(join(folder.cwd, "example.mjs"), code);
      const printed = await shell(language === "js" ? "node example.mjs" : code, {
        ...folder,
        env: { ...folder.env, NO_COLOR: "1" },
      });
      if (output !== null) expect(printed).toBe(output);
    }
  });
});
