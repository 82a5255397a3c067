import { describe, it } from "vitest";
import { missingPrograms } from "./missing-programs.js";

/** A suite that needs other programs. Without one it is left out with a notice, and under CI=true it fails. */
export function describeWith(programs: string[], name: string, fn: () => void) {
  const missing = missingPrograms(programs).join(", ");
  if (missing === "") {
    describe(name, fn);
  } else if (process.env.CI === "true") {
    it(name, () => {
      throw new Error(`These tests must run in CI: install ${missing}.`);
    });
  } else {
    process.stderr.write(`SKIPPED "${name}": install ${missing} to run it.\n`);
    describe.runIf(false)(`${name} (needs ${missing})`, () => it("runs where they are installed", fn));
  }
}
