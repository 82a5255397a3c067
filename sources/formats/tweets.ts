import { BasketflowError } from "../../schemas/errors.js";
import { INPUT_OPTIONS } from "../../schemas/options/input.js";
import { ByteVocabulary, NO_ITEM } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { LANGUAGE_NAME } from "../detect/column-names.js";
import { columnNamed, columnsLike, type Sniffed } from "../detect/header.js";
import type { CsvRecord } from "../files/csv-record.js";
import type { InputFile } from "../files/input-file.js";
import { ALL_LANGUAGES, chosenLanguage, isLanguage, stopWordsOf } from "../words/language.js";
import { Tokeniser } from "../words/tokeniser.js";
import { describeColumns, type HeadedFile, headedFiles, readRows, timeColumnOf } from "./headed-files.js";

type TextColumns = Readonly<Record<"words" | "languages" | "times", number>>;

/** A column of text in CSV: each row is a basket of its words. */
export async function tweetsReader(inputs: readonly Sniffed[], bench: Workbench): Promise<Reader> {
  const { options, reading, runs, times } = bench;
  const { textColumn = INPUT_OPTIONS.textColumn.default } = options;
  const language = chosenLanguage(options.language);
  const files = headedFiles(inputs, [textColumn], () => false, options.separator);
  const columns = files.map((file) => textColumns(file, textColumn, language, bench));
  const stopWords = language === ALL_LANGUAGES ? new Set<string>() : await stopWordsOf(language);
  if (stopWords === null)
    reading.warnings.add(`there is no list of stop words for --language ${language}, so every word was kept`);
  const tokeniser = new Tokeniser(language, stopWords ?? new Set());
  const languageCells = new ByteVocabulary();
  const wanted: boolean[] = [];
  let otherLanguages = 0;

  function inLanguage(record: CsvRecord, column: number): boolean {
    const cell = languageCells.internField(record, column);
    if (cell === NO_ITEM) return false;
    wanted[cell] ??= isLanguage(languageCells.id(cell), language);
    return wanted[cell];
  }

  function onRow(record: CsvRecord, column: TextColumns): void {
    if (column.languages >= 0 && !inLanguage(record, column.languages)) {
      otherLanguages++;
      return;
    }
    const time = times === null ? 0 : times.read(record.text(column.times));
    tokeniser.push(record.bytes, record.starts[column.words], record.ends[column.words], runs);
    runs.endBasket(time);
  }

  return {
    format: "tweets",
    vocabulary: tokeniser.vocabulary,
    whole: true,
    details: (): string[] => [
      ...describeColumns(files, { words: columns[0]?.words, times: columns[0]?.times }),
      `language ${language}${otherLanguages > 0 ? ` (rows in others left out: ${otherLanguages})` : ""}`,
    ],
    async *read(): AsyncGenerator<unknown> {
      for (const [i, file] of files.entries()) {
        yield* readRows(file, reading, (record) => onRow(record, columns[i]), {
          keepReturns: await returnsAreText(file.file),
        });
      }
      if (otherLanguages > 0 && runs.nextOrdinal === 0) {
        reading.warnings.add(
          `no row is in the language ${language}; pass another --language, or --language all`,
        );
      }
    },
  };
}

function textColumns(headed: HeadedFile, name: string, language: string, bench: Workbench): TextColumns {
  const { file, header } = headed;
  return {
    languages: languageColumnOf(headed, language),
    words: columnNamed(file, header, name, "--text-column"),
    times: timeColumnOf(file, header, bench),
  };
}

/** Minus one where there is none, or every language is wanted. */
export function languageColumnOf({ file, header }: HeadedFile, language: string): number {
  const full = columnsLike(header, /^language$/);
  const languages =
    language === ALL_LANGUAGES ? [] : full.length > 0 ? full : columnsLike(header, LANGUAGE_NAME);
  if (languages.length <= 1) return languages[0] ?? -1;
  throw new BasketflowError(
    "AMBIGUOUS_INPUT",
    `${file.name} has several language columns; rename one, or pass --language all`,
  );
}

/** Scraped text holds stray carriage returns, which writers of LF files leave unquoted. */
export async function returnsAreText(file: InputFile): Promise<boolean> {
  return /^[^\r\n]*\n/.test((await file.head()).toString("latin1"));
}
