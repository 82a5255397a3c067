import { join } from "node:path";
import { type CreditTally, nameBasics, titleBasics, titlePrincipals } from "./sample-rows.js";
import { SampleWorld } from "./sample-world.js";
import { checkSampleSize, writeChunks } from "./write-chunks.js";

/** Beyond this, people would run out of distinct names. */
const MOST_TITLES = 25_000_000;

export interface SampleDumpOptions {
  /** 6,300,000 gives the size of IMDb's dump of 2021. */
  readonly titles: number;
  readonly seed: number;
  readonly gzip?: boolean;
}

export interface SampleDumpCounts {
  readonly titles: number;
  /** Rows of title.principals. */
  readonly principals: number;
  /** Movies that credit an actor or actress: the baskets under the default filters. */
  readonly films: number;
  readonly names: number;
}

/** Writes a synthetic dump in IMDb's layout. The same options give the same bytes. */
export async function writeSampleDump(
  folder: string,
  { titles, seed, gzip = false }: SampleDumpOptions,
): Promise<SampleDumpCounts> {
  checkSampleSize("titles", titles, MOST_TITLES);
  const world = new SampleWorld(titles, seed);
  const tally: CreditTally = { principals: 0, films: 0 };
  const pathOf = (table: string): string => join(folder, `${table}.tsv${gzip ? ".gz" : ""}`);
  await Promise.all([
    writeChunks(pathOf("title.basics"), titleBasics(world)),
    writeChunks(pathOf("title.principals"), titlePrincipals(world, tally)),
    writeChunks(pathOf("name.basics"), nameBasics(world)),
  ]);
  return { titles, ...tally, names: world.nameIds.length };
}
