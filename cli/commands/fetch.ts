import { Argument, type Command } from "commander";
import type { Given } from "../../schemas/options/option.js";
import { FETCH_OPTIONS } from "../../schemas/options/tools.js";
import { addFlags, withExamples } from "../flags.js";
import { notice } from "../notice.js";
import { counted } from "../output/format.js";
import { createProgress } from "../output/progress.js";

export function addFetchCommand(program: Command): void {
  const command = program
    .command("fetch")
    .description("download the real IMDb dump; run it again to resume or update")
    .addArgument(new Argument("<dataset>", "what to download").choices(["imdb"]))
    .argument("<dir>", "the folder to put it in")
    .action(fetchDump);
  addFlags(command, { options: FETCH_OPTIONS });
  withExamples(command, "fetch imdb ./imdb");
}

async function fetchDump(
  _dataset: string,
  folder: string,
  { from }: Given<typeof FETCH_OPTIONS>,
): Promise<void> {
  const { fetchImdb } = await import("../../pipelines/tools/fetch-imdb.js");
  notice(
    "IMDb offers these files for personal and non-commercial use only: read its terms before you use them.",
  );
  const progress = createProgress();
  const files = await fetchImdb(folder, {
    baseUrl: from,
    onProgress: ({ file, bytes, totalBytes }) => {
      const share = totalBytes ? bytes / totalBytes : null;
      progress.update({ label: file, rows: Math.round(bytes / 1000), progress: share, unit: "kB" });
    },
  });
  progress.clear();
  for (const { path, bytes, unchanged } of files) {
    notice(`${unchanged ? "Already current" : "Downloaded"}: ${path} (${counted(bytes, "byte")}).`);
  }
}
