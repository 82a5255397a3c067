import type { Input, ReadContext, Source } from "../schemas/data/input.js";
import { parseSpan } from "../schemas/data/window.js";
import { BasketflowError } from "../schemas/errors.js";
import type { InputOptions } from "../schemas/options/input.js";
import { sourceOf, workbenchFor } from "./batches/reader.js";
import { partOf, takePart } from "./batches/take-part.js";
import { picksFields, refuseUnfitOptions } from "./detect/fitting-options.js";
import { openPaths } from "./open-paths.js";

/** Opens files, or baskets given by a program, as a stream of batches. The caller must close it. */
export async function openSource(input: Input, options: InputOptions, context: ReadContext): Promise<Source> {
  context.signal?.throwIfAborted();
  const part = partOf(options);
  const paths = pathsIn(input);
  const { without = [], sessionGap } = options;
  const naming = options.labels === undefined ? null : await import("./batches/label-items.js");
  const labels = await naming?.readLabels(options.labels as string, options, context);
  // An item is then dropped only once it has its name.
  const own = labels === undefined ? options : { ...options, without: undefined };
  let source = paths === null ? await openGiven(input, own, context) : await openPaths(paths, own, context);
  if (naming && labels) source = naming.labelItems(source, labels);
  if (
    without.length > 0 &&
    (labels !== undefined || !picksFields(paths === null ? "program" : source.summary().format, options))
  )
    source = (await import("./batches/drop-items.js")).dropItems(source, without);
  if (sessionGap !== undefined)
    source = (await import("./batches/split-sessions.js")).splitSessions(
      source,
      parseSpan(sessionGap)?.length as number,
    );
  return part === null ? source : takePart(source, part);
}

function pathsIn(input: Input): readonly string[] | null {
  if (typeof input === "string") return [input];
  return Array.isArray(input) && input.length > 0 && input.every((path) => typeof path === "string")
    ? input
    : null;
}

async function openGiven(input: Input, options: InputOptions, { signal }: ReadContext): Promise<Source> {
  if (
    typeof input !== "object" ||
    input === null ||
    !(Symbol.iterator in input || Symbol.asyncIterator in input)
  ) {
    throw new BasketflowError(
      "BAD_OPTION",
      "the input must be a path, an array of paths, or an iterable of baskets",
    );
  }
  refuseUnfitOptions("program", options);
  const bench = await workbenchFor(options, signal);
  const { givenBasketsReader } = await import("./formats/given-baskets.js");
  return sourceOf(givenBasketsReader(input, bench), bench, []);
}
