import type { SharedFile } from "../../infra/shared-file.js";
import { pourSorted } from "../../mining/sort-itemsets.js";
import type { NamedWindow, Outlet } from "../../operators/context.js";
import type { LineFormat } from "../../schemas/lines/itemset-lines.js";
import type { OwnedCompute } from "./create-compute.js";
import { type Destination, pourTo } from "./destination.js";

export interface LineOutput {
  readonly file: SharedFile;
  readonly format: LineFormat;
  /** Called before a window's lines are written. It may give what each of them is to end with. */
  begin(window: NamedWindow): string | undefined;
}

/** Writes each window's itemsets straight to a file, as lines. */
export function fileOutlet({ file, format, begin }: LineOutput): (compute: OwnedCompute) => Outlet {
  const destinationOf = (window: NamedWindow): Destination => ({ file, format, window, end: begin(window) });
  return (compute) => ({
    search: (search, window) => compute.search(search, destinationOf(window)),
    pour: (listed, window) => pourTo(destinationOf(window), (sink) => pourSorted(listed, sink)),
  });
}
