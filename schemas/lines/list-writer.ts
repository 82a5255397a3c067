/**
 * Joins names after encoding each. Millions of rows hold the same few thousand names, so each is encoded
 * once; make one writer a window, and the memory goes with it.
 */
export function createListWriter(
  encode: (name: string) => string,
  separator: string,
): (names: readonly string[]) => string {
  const encoded = new Map<string, string>();
  return (names: readonly string[]): string => {
    let list = "";
    for (let i = 0; i < names.length; i++) {
      let text = encoded.get(names[i]);
      if (text === undefined) {
        text = encode(names[i]);
        encoded.set(names[i], text);
      }
      list = i === 0 ? text : list + separator + text;
    }
    return list;
  };
}
