import { withPlainSpaces } from "../../schemas/data/ids.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import { BasketflowError } from "../../schemas/errors.js";

/**
 * The items among `among` that a user means by `names`: by id, or else by label. A name that matches none is
 * undefined. Names have plain spaces, and the items of an older job may not.
 */
export async function findItems(
  names: readonly string[],
  among: readonly number[],
  vocabulary: Vocabulary,
): Promise<(number | undefined)[]> {
  const found = names.map((name) => among.find((item) => withPlainSpaces(vocabulary.id(item)) === name));
  if (!found.includes(undefined)) return found;
  const labels = (await vocabulary.labels(among)).map(withPlainSpaces);
  return names.map((name, index) => {
    if (found[index] !== undefined) return found[index];
    const namesakes = among.filter((_, at) => labels[at] === name);
    if (namesakes.length > 1)
      throw ambiguousName(
        name,
        namesakes.map((item) => vocabulary.id(item)),
      );
    return namesakes[0];
  });
}

export function ambiguousName(name: string, ids: readonly string[]): BasketflowError {
  const examples = ids.toSorted().slice(0, 5).join(", ");
  return new BasketflowError(
    "BAD_OPTION",
    `${ids.length} items are called "${name}": give an id (${examples})`,
  );
}
