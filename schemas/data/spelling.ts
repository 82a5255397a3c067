import { ByteWriter } from "./byte-writer.js";
import { forEachName, type SpellingVisitor, type Vocabulary } from "./vocabulary.js";

/** Visits the items' names as bytes, in order. */
export function forEachSpelling(
  vocabulary: Vocabulary,
  items: Int32Array,
  visit: SpellingVisitor,
): Promise<void> {
  if (vocabulary.spell !== undefined) return vocabulary.spell(items, visit);
  const [idBytes, labelBytes] = [new ByteWriter(), new ByteWriter()];
  return forEachName(vocabulary, items, (id, label) =>
    visit(idBytes.clear().text(id), label === null ? null : labelBytes.clear().text(label)),
  );
}
