import type { Input, ReadContext, Source } from "../schemas/data/input.js";
import { parseSpan } from "../schemas/data/window.js";
import { BasketflowError } from "../schemas/errors.js";
import type { InputOptions } from "../schemas/options/input.js";
import { type ReadingOptions, sourceOf, workbenchFor } from "./batches/reader.js";
import { partOf, takePart } from "./batches/take-part.js";
import { picksFields, refuseUnfitOptions } from "./detect/fitting-options.js";
import { openPaths } from "./open-paths.js";

/** Opens files, or baskets given by a program, as a stream of batches. The caller must close it. */
export async function openSource(input: Input, options: InputOptions, context: ReadContext): Promise<Source> {
  context.signal?.throwIfAborted();
  const part = partOf(options);
  const { without = [], sessionGap } = options;
  const labels =
    options.labels === undefined
      ? null
      : await (await import("./formats/labels.js")).readLabels(options.labels, options, context.signal);
  const opened = await open(input, { ...options, names: labels?.names }, context);
  let { source } = opened;
  if (labels !== null) source = (await import("./batches/label-items.js")).labelItems(source, labels);
  if (without.length > 0 && !(opened.isOfFiles && picksFields(source.summary().format, options)))
    source = (await import("./batches/drop-items.js")).dropItems(source, without);
  if (sessionGap !== undefined)
    source = (await import("./batches/split-sessions.js")).splitSessions(
      source,
      parseSpan(sessionGap)?.length as number,
    );
  return part === null ? source : takePart(source, part);
}

async function open(
  input: Input,
  options: ReadingOptions,
  context: ReadContext,
): Promise<{ source: Source; isOfFiles: boolean }> {
  const paths = pathsIn(input);
  if (paths !== null) return { source: await openPaths(paths, options, context), isOfFiles: true };
  const stream = await (await import("./files/given-stream.js")).placeOrBaskets(input, context.signal);
  return stream !== null && "place" in stream
    ? { source: await openPaths([stream.place], options, context), isOfFiles: true }
    : { source: await openGiven(stream?.baskets ?? input, options, context), isOfFiles: false };
}

function pathsIn(input: Input): readonly string[] | null {
  if (typeof input === "string") return [input];
  return Array.isArray(input) && input.length > 0 && input.every((path) => typeof path === "string")
    ? input
    : null;
}

async function openGiven(input: Input, options: InputOptions, context: ReadContext): Promise<Source> {
  if (
    typeof input !== "object" ||
    input === null ||
    !(Symbol.iterator in input || Symbol.asyncIterator in input)
  ) {
    throw new BasketflowError(
      "BAD_OPTION",
      "the input must be a path, an array of paths, a stream, or an iterable of baskets",
    );
  }
  refuseUnfitOptions("program", options);
  const bench = await workbenchFor(options, context);
  const { givenBasketsReader } = await import("./formats/given-baskets.js");
  return sourceOf(givenBasketsReader(input, bench), bench, []);
}
