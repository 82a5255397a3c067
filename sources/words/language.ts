import { BasketflowError } from "../../schemas/errors.js";
import { INPUT_OPTIONS } from "../../schemas/options/input.js";
import { quoted } from "../files/reading.js";

/** The value of --language that keeps every row and every word. */
export const ALL_LANGUAGES = "all";
/** Pronouns, auxiliaries and particles that the library's English list lacks, though it has their kin. */
const MORE_ENGLISH =
  "she hers herself its itself mine myself ours ourselves yours yourself yourselves theirs themselves whom whose " +
  "will shall does doing having cannot not no nor so when why just off down again against until during once";

/** The short code for `EN`, `en-GB`, `en_US` or `eng`, or null when this is no language code. */
export function languageCode(tag: string): string | null {
  const primary = /^[a-z]{2,3}(?=$|[-_.,;])/i.exec(tag.normalize("NFKC").trim())?.[0];
  return primary === undefined ? null : Intl.getCanonicalLocales(primary)[0].split("-")[0];
}

export function chosenLanguage(option: string = INPUT_OPTIONS.language.default): string {
  const code = option.toLowerCase() === ALL_LANGUAGES ? ALL_LANGUAGES : languageCode(option);
  if (code !== null) return code;
  throw new BasketflowError(
    "BAD_OPTION",
    `--language ${quoted(option)} is not a language code; use one such as en or uk, or all`,
  );
}

/** Whether a cell of the language column means this language, by code or by its English name. */
export function isLanguage(cell: string, code: string): boolean {
  const own = languageCode(cell);
  if (own !== null || cell === "") return own === code;
  return new Intl.DisplayNames("en", { type: "language" }).of(code)?.toLowerCase() === cell.toLowerCase();
}

/** The language's stop words, or null when there is no list for it. */
export async function stopWordsOf(code: string): Promise<ReadonlySet<string> | null> {
  const lists = await import("stopword");
  // The lists go by three-letter codes; Norwegian's is filed under Bokmål.
  const wanted = code === "no" ? "nb" : code;
  const list: unknown = Object.entries(lists).find(([name]) => languageCode(name) === wanted)?.[1];
  if (!Array.isArray(list)) return null;
  const words: string[] = code === "en" ? [...list, ...MORE_ENGLISH.split(" ")] : list;
  return new Set(words.map((word) => word.toLowerCase().normalize()));
}
