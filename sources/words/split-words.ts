const LINK =
  /(?:https?:\/\/|(?<![a-z\d])www\.(?=[a-z\d])|(?<![a-z\d.-])[a-z\d-]+(?:\.[a-z\d-]+){0,4}\.(?:com|org|net|gov|edu|info|co|ly|be|me|io|tv|gl|it|uk|ua|ru|de)\/)\S*/g;
/** Twitter writes `&` as `&amp;`. Some emoji count as letters, and their selectors as accents. */
const NOT_WORDS = /&(?:amp|lt|gt|quot|nbsp|#\d+);|[\p{Extended_Pictographic}\p{Variation_Selector}]|\u20e3/gu;
const APOSTROPHE = /[\u2019\u02bc]|&(?:#39|#x27|apos);/g;
const SOFT_HYPHEN = "\u00ad";
/** A word runs on through digits and underscores, so that `b2b` is dropped whole and leaves no `b`. */
const WORD = /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*(?:['\u200c\u200d][\p{L}\p{M}\p{N}_]+)*/gu;
const NOT_ALPHABETIC = /[\p{N}_]/u;

const ENGLISH_ENDING = /'(?:s|re|ve|ll|d|m)$/;
const ELIDED_ARTICLE = /^(?:[cdjlmnst]|qu|un|[a-z]{1,2}ll|jusqu|lorsqu|puisqu)'/;
const ELIDING = ["fr", "it", "ca"];

/** The lower-case alphabetic words of a text, without links, emoji, `@` or `#`. */
export function splitWords(text: string, language: string): string[] {
  const clean = text
    .toLowerCase()
    .replaceAll(SOFT_HYPHEN, "")
    .replace(LINK, " ")
    .replace(APOSTROPHE, "'")
    .replace(NOT_WORDS, " ");
  return (clean.match(WORD) ?? [])
    .filter((word) => !NOT_ALPHABETIC.test(word))
    .map((word) => (word.includes("'") ? withoutClitic(word, language) : word))
    .filter((word) => word !== "");
}

/** `ukraine's` is `ukraine` and `l'état` is `état`; `don't` is two stop words; `o'brien` stays whole. */
function withoutClitic(word: string, language: string): string {
  if (language === "en") return word.endsWith("n't") ? "" : word.replace(ENGLISH_ENDING, "");
  return ELIDING.includes(language) ? word.replace(ELIDED_ARTICLE, "") : word;
}
