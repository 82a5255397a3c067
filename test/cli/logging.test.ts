import { afterEach, describe, expect, it, vi } from "vitest";
import { createLogger } from "../../cli/logging.js";

const ENTRY = { level: "warn", message: "Basket \x1b[2J is late.", fields: { basket: "\x9b1\u202e" } };

async function logged(entries, { isTTY = false, level = undefined, env = {} } = {}) {
  const lines = [];
  const stderr = { isTTY, write: (line) => lines.push(line) };
  vi.spyOn(process, "stderr", "get").mockReturnValue(stderr);
  for (const [name, value] of Object.entries({ NO_COLOR: "", FORCE_COLOR: "", TERM: "xterm", ...env }))
    vi.stubEnv(name, value);
  entries.forEach(await createLogger(level));
  return lines;
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

describe("the log", () => {
  it("is one JSON object a line in a pipe, with fields that parse back unchanged", async () => {
    const [line] = await logged([ENTRY]);
    expect(line).toMatch(/^[ -~]+\n$/);
    expect(JSON.parse(line)).toMatchObject({ level: "warn", time: expect.any(Number), ...ENTRY.fields });
  });

  it.each([{ NO_COLOR: "1" }, { TERM: "dumb" }])("is plain text on a terminal with %o", async (env) => {
    expect(await logged([ENTRY], { isTTY: true, env })).toEqual([
      expect.stringMatching(/^\[\d\d:\d\d:\d\d\] WARN: Basket \\u001b\[2J is late\.\n$/),
    ]);
  });

  it("is coloured on other terminals, by its own codes alone", async () => {
    const [line] = await logged([ENTRY], { isTTY: true });
    expect(line).toContain("\x1b[33mWARN");
    expect(line).not.toContain("\x1b[2J");
  });

  it("leaves out what is below its level", async () => {
    const entries = ["debug", "info", "warn", "error"].map((level) => ({ ...ENTRY, level }));
    const levels = async (level) => (await logged(entries, { level })).map((line) => JSON.parse(line).level);
    expect(await levels(undefined)).toEqual(["info", "warn", "error"]);
    expect(await levels("error")).toEqual(["error"]);
  });

  it("refuses an unknown level", async () => {
    await expect(createLogger("loud")).rejects.toThrow("debug, info, warn, error");
  });
});
