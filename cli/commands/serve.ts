import type { Command } from "commander";
import { CONFIDENCE } from "../../schemas/options/rules.js";
import { SERVE_OWN } from "../../schemas/options/serve.js";
import type { ServeOptions } from "../../schemas/options/types.js";
import { addFlags, INPUT, KAFKA, MINING, rulesWith, withExamples } from "../flags.js";
import { inputNotices } from "../input-notices.js";
import { untilInterrupted } from "../interruption.js";
import { sayEntry } from "../logging.js";
import { notice } from "../notice.js";
import { createProgress } from "../output/progress.js";

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("serve a live page and an HTTP API, of an input or of a job")
    .argument("[input...]", "files, folders, or - for standard input")
    .action(serve);
  addFlags(
    command,
    { heading: "Serving:", options: SERVE_OWN },
    INPUT,
    MINING,
    rulesWith(CONFIDENCE.rules),
    KAFKA,
  );
  withExamples(
    command,
    "serve --job pairs",
    "serve ./imdb --time year --window sliding:10/1 --min-count 8 --rate 2000",
  );
}

async function serve(input: string[], flags: ServeOptions): Promise<void> {
  const source =
    input.length === 0
      ? { onLog: sayEntry }
      : { input, ...(flags.job === undefined && inputNotices(createProgress())) };
  const onListening = (url: string): void => notice(`Serving at ${url}`);
  await untilInterrupted(async (signal) =>
    (await import("../../pipelines/serve.js")).serve({ ...flags, ...source, onListening, signal }),
  );
}
