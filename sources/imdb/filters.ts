import type { Clock } from "../../schemas/data/input.js";
import { BasketflowError } from "../../schemas/errors.js";
import { INPUT_OPTIONS, type InputOptions } from "../../schemas/options/input.js";
import { quoted } from "../files/reading.js";
import type { Dump } from "./locate.js";
import type { Column, Table } from "./tables.js";

/** The options that choose rows by a word in a column, with the words that IMDb is known to use. */
export const WORD_FILTERS = {
  titleTypes: {
    flag: "--title-types",
    known: "movie short tvEpisode tvMiniSeries tvMovie tvPilot tvSeries tvShort tvSpecial video videoGame",
  },
  categories: {
    flag: "--categories",
    known: `actor actress archive_footage archive_sound casting_director cinematographer composer director
      editor producer production_designer self writer`,
  },
  genres: {
    flag: "--genres",
    known: `Action Adult Adventure Animation Biography Comedy Crime Documentary Drama Family Fantasy Film-Noir
      Game-Show History Horror Music Musical Mystery News Reality-TV Romance Sci-Fi Short Sport Talk-Show
      Thriller War Western`,
  },
  professions: { flag: "--professions", known: null },
} as const;
export type WordFilter = keyof typeof WORD_FILTERS;

/** Which rows count. An empty list of words lets every row through. */
export interface Filters extends Readonly<Record<WordFilter, readonly string[]>> {
  /** Both ends included. */
  readonly years: readonly [first: number, last: number] | null;
  readonly clock: Exclude<Clock, "timestamp">;
}

export function filtersOf(options: InputOptions, { files }: Dump): Filters {
  const needs: [asked: unknown, flag: string, table: Table][] = [
    [options.titleTypes?.length, "--title-types", "title.basics"],
    [options.years, "--years", "title.basics"],
    [options.genres?.length, "--genres", "title.basics"],
    [options.time === "year", "--time year", "title.basics"],
    [options.professions?.length, "--professions", "name.basics"],
  ];
  for (const [asked, flag, table] of needs) {
    if (!asked || files[table].length > 0) continue;
    throw new BasketflowError(
      "MISSING_INPUT",
      `${flag} needs ${table}; add that file, or leave the option out`,
    );
  }
  if (options.time === "timestamp" || options.timeColumn !== undefined) {
    throw new BasketflowError("BAD_OPTION", "IMDb's titles have years but no timestamps; use --time year");
  }
  return {
    titleTypes: wordsOf(options.titleTypes, INPUT_OPTIONS.titleTypes.default),
    categories: wordsOf(options.categories, INPUT_OPTIONS.categories.default),
    genres: wordsOf(options.genres, []),
    professions: wordsOf(options.professions, []),
    years: options.years === undefined ? null : yearRange(options.years),
    clock: options.time ?? "position",
  };
}

export function needsYears({ years, clock }: Filters): boolean {
  return years !== null || clock === "year";
}

/** The columns that the filters read, beyond those that every reading does. */
export function columnsNeeded(table: Table, filters: Filters): Column[] {
  const needed: Column[] = [];
  if (table === "title.basics" && needsYears(filters)) needed.push("startYear");
  if (table === "title.basics" && filters.genres.length > 0) needed.push("genres");
  if (table === "name.basics" && filters.professions.length > 0) needed.push("primaryProfession");
  return needed;
}

/** A warning about the words that no row had, or null. One that IMDb does not use either is a mistake. */
export function checkWords(
  filter: WordFilter,
  asked: readonly string[],
  seen: Iterable<string>,
): string | null {
  const { flag, known } = WORD_FILTERS[filter];
  const among = (words: readonly string[], word: string): boolean =>
    words.some((other) => other.toLowerCase() === word.toLowerCase());
  const present = [...seen].sort();
  const absent = asked.filter((word) => !among(present, word));
  const choices = known?.split(/\s+/) ?? absent;
  const unknown = absent.find((word) => !among(choices, word));
  if (unknown !== undefined) {
    const cure = `choose from ${choices.join(", ")}`;
    throw new BasketflowError("BAD_OPTION", `${flag} ${quoted(unknown)} matches nothing; ${cure}`);
  }
  // Warn of a valid word that matched no row only if this is the first filter to leave nothing.
  if (absent.length === 0 || (known !== null && absent.length < asked.length)) return null;
  if (present.length === 0 && filter === "categories") return null;
  const others = present.length === 0 ? "none" : present.slice(0, 60).join(", ");
  return `${flag} ${absent.join(",")} matches no row that was looked at; those have ${others}`;
}

function wordsOf(given: readonly string[] | undefined, usual: readonly string[]): string[] {
  const words = (given ?? []).map((word) => word.trim()).filter((word) => word !== "");
  return words.length > 0 ? words : [...usual];
}

function yearRange(text: string): [number, number] {
  const match = /^(\d{4})?(-)?(\d{4})?$/.exec(text.replaceAll(" ", ""));
  const [, first, dash, last] = match ?? [];
  const range: [number, number] = [Number(first ?? 0), Number(dash ? (last ?? 9999) : first)];
  if (
    (dash ? (first ?? last) !== undefined : first !== undefined && last === undefined) &&
    range[0] <= range[1]
  ) {
    return range;
  }
  const cure = "write 1994, 1990-1999, 1990- or -1999";
  throw new BasketflowError("BAD_OPTION", `--years ${quoted(text)} is not a range of years; ${cure}`);
}
