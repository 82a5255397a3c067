import type { Writable } from "node:stream";
import type { Change, Predicted, WindowResult, WindowTotals } from "../../schemas/data/results.js";
import type { Timing } from "../../schemas/data/time.js";
import type { Output } from "../../schemas/options/output.js";
import { countLayout } from "./count-layout.js";
import { fimiLayout } from "./fimi-layout.js";
import type { Layout } from "./layout.js";
import { writeLines } from "./write-lines.js";

export interface PrinterOptions extends Timing {
  readonly output: Output;
  /** The most rows that a table shows for one window, or `Infinity`. Other formats show every row. */
  readonly rows: number;
  /** Standard output when absent. */
  readonly stream?: Writable;
}

export interface Printer<Arguments extends unknown[]> {
  /** Resolves when the stream has taken every line. Calls that overlap print in the order they were made. */
  print(...results: Arguments): Promise<void>;
}

export function createItemsetPrinter(options: PrinterOptions): Printer<[result: WindowResult]> {
  return createPrinter(options, (layout) => layout.itemsets);
}

export function createRulePrinter(options: PrinterOptions): Printer<[result: WindowResult]> {
  return createPrinter(options, (layout) => layout.rules);
}

export function createChangePrinter(
  options: PrinterOptions,
): Printer<[totals: WindowTotals, changes: Iterable<Change>]> {
  return createPrinter(options, (layout) => layout.changes);
}

export function createPredictionPrinter(options: PrinterOptions): Printer<[predicted: Predicted]> {
  return createPrinter(options, (layout) => layout.predictions);
}

function createPrinter<Arguments extends unknown[]>(
  options: PrinterOptions,
  linesOf: (layout: Layout) => (...results: Arguments) => Iterable<string>,
): Printer<Arguments> {
  let ready = loadLayout(options);
  return {
    async print(...results: Arguments): Promise<void> {
      ready = ready.then(async (layout) => {
        await writeLines(linesOf(layout)(...results), options.stream);
        return layout;
      });
      await ready;
    },
  };
}

async function loadLayout({ output, rows, stream, ...timing }: PrinterOptions): Promise<Layout> {
  switch (output) {
    case "count":
      return countLayout;
    case "jsonl":
      return (await import("../../schemas/lines/json-lines.js")).jsonLines;
    case "fimi":
      return fimiLayout;
    case "csv":
      return (await import("./csv-layout.js")).createCsvLayout();
    case "table":
      return (await import("./table-layout.js")).createTableLayout(rows, timing, stream ?? process.stdout);
  }
}
