/** The options of the first cure in a warning or a refusal. */
export function optionsIn(advice) {
  const flags = advice.replace(/^.*?[;,] (?:.*? and )??pass /, "").split(/, (?:or|and) | \(the/)[0];
  const options = {};
  for (const [, flag, quoted, bare] of flags.matchAll(/--(\S+) (?:'([^']*)'|(\S+))/g)) {
    const name = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const value = quoted ?? bare;
    options[name] = name in options || name === "without" ? [options[name] ?? [], value].flat() : value;
  }
  return options;
}
