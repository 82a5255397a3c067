import { hasReaderLeft, shareFile, writeWhole } from "../../infra/shared-file.js";
import type { LineOutput } from "../../pipelines/local/file-outlet.js";
import type { LineFormat } from "../../schemas/lines/itemset-lines.js";
import { createCsvFrame, ITEMSET_HEADER } from "./csv-layout.js";

const STANDARD_OUTPUT = 1;

/** Standard output, for the threads that mine to write their lines to. */
export function standardLines(format: LineFormat, onBegin: () => void): LineOutput {
  const [file, frame] = [shareFile(STANDARD_OUTPUT), createCsvFrame()];
  return {
    file,
    format,
    begin(window): string | undefined {
      onBegin();
      if (format !== "csv") return undefined;
      const { header, end } = frame(window, ITEMSET_HEADER);
      if (header !== null) writeWhole(file, Buffer.from(`${header}\n`));
      return end;
    },
  };
}

/** A reader that has left, as `head` does, ends the process with status 0. */
export function endIfReaderLeft({ file }: LineOutput, error: unknown): never {
  if (hasReaderLeft(file)) process.exit(0);
  throw error;
}
