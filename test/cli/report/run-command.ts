import { Command } from "commander";
import { vi } from "vitest";

/** Runs one command in this process, and gives what it wrote. */
export async function runCommand(addCommand, args) {
  const written = { stdout: "", stderr: "" };
  const spies = Object.keys(written).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text, done) => {
      written[name] += text;
      done?.();
      return true;
    }),
  );
  try {
    const program = new Command().exitOverride();
    addCommand(program);
    await program.parseAsync(args, { from: "user" });
    return written;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** What a report's page is given. */
export const dataOf = (html) => JSON.parse(/type="application\/json">(.*?)<\/script>/.exec(html)[1]);
