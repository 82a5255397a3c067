import { capitalised, inventedWord, SYLLABLES } from "./invented-words.js";
import { Random, weighted } from "./random.js";
import { chunksOf, type RowWriter } from "./row-writer.js";
import type { SampleWorld, Title } from "./sample-world.js";

const NULL = "\\N";
const ID_DIGITS = 7;
const WORDS = Array.from({ length: 4096 }, (_, index) => capitalised(inventedWord(index, 2 + (index % 2))));
const NAME_STARTS = Array.from({ length: SYLLABLES.length ** 2 }, (_, index) => inventedWord(index, 2));
const CAPITAL_STARTS = NAME_STARTS.map(capitalised);
const SIDELINES = ["miscellaneous", "soundtrack", "camera_department", "art_department", "stunts"];
const GENRES = weighted({
  Drama: 8,
  Comedy: 6,
  Documentary: 3,
  "Talk-Show": 3,
  Romance: 3,
  Family: 2,
  Action: 2,
  Crime: 2,
  Animation: 2,
  Adventure: 1,
  Horror: 1,
  "Sci-Fi": 1,
  Western: 1,
});

export interface CreditTally {
  principals: number;
  films: number;
}

export function titleBasics(world: SampleWorld): Generator<Buffer> {
  const header =
    "tconst\ttitleType\tprimaryTitle\toriginalTitle\tisAdult\tstartYear\tendYear\truntimeMinutes\tgenres";
  const random = new Random(world.seed);
  return chunksOf(header, world.titleIds.length, (out, index) => {
    const title = world.title(index, random);
    const year = random.chance(0.06) ? null : world.year(title, random);
    const name = titleName(title, random);
    out.text("tt").number(world.titleIds[index], ID_DIGITS).tab().text(title.type).tab();
    out.text(name).tab().text(name).tab();
    out.number(random.chance(0.02) ? 1 : 0).tab();
    numberCell(out, year);
    numberCell(out, year !== null && title.type === "tvSeries" ? year + random.below(6) : null);
    numberCell(out, title.isFilmWithCast || random.chance(0.25) ? random.between(20, 150) : null);
    out.text(genres(random)).endRow();
  });
}

export function titlePrincipals(world: SampleWorld, tally: CreditTally): Generator<Buffer> {
  const header = "tconst\tordering\tnconst\tcategory\tjob\tcharacters";
  const random = new Random(world.seed);
  let people: number[] = [];
  return chunksOf(header, world.titleIds.length, (out, index) => {
    const title = world.title(index, random);
    // Episodes of one series follow each other with the same people, which is why the real file packs so well.
    const sameSeries = title.type === "tvEpisode" && people.length > 0 && random.chance(0.4);
    const credited = sameSeries ? people : credits(world, title, random);
    const appearAsThemselves = !title.isFilmWithCast && (title.type === "movie" || random.chance(0.3));
    people = title.type === "tvEpisode" ? credited : [];
    for (let i = 0; i < credited.length; i++) {
      const person = credited[i];
      out.text("tt").number(world.titleIds[index], ID_DIGITS).tab();
      out.number(i + 1).tab();
      out.text("nm").number(world.nameIds[person], ID_DIGITS).tab();
      roleCells(out, world.trade(person), person, appearAsThemselves).endRow();
    }
    tally.principals += credited.length;
    if (title.isFilmWithCast) tally.films++;
  });
}

export function nameBasics(world: SampleWorld): Generator<Buffer> {
  const header = "nconst\tprimaryName\tbirthYear\tdeathYear\tprimaryProfession\tknownForTitles";
  const random = new Random(world.seed).jumpTo(-2);
  return chunksOf(header, world.nameIds.length, (out, person) => {
    const born = random.chance(0.05) ? random.between(1880, 2005) : null;
    const nameEnd = NAME_STARTS[Math.floor(person / NAME_STARTS.length) % NAME_STARTS.length];
    out.text("nm").number(world.nameIds[person], ID_DIGITS).tab();
    out.text("Synth ").text(CAPITAL_STARTS[person % NAME_STARTS.length]);
    out.text(nameEnd).tab();
    numberCell(out, born);
    numberCell(out, born !== null && born < 1940 ? born + random.between(40, 80) : null);
    if (random.chance(0.9)) {
      out.text(world.trade(person));
      if (random.chance(0.35)) out.text(",").text(random.pick(SIDELINES));
    }
    out.tab();
    const knownFor = random.chance(0.15) ? 0 : 1 + random.zipf(4, 1);
    for (let i = 0; i < knownFor; i++) {
      out.text(i === 0 ? "tt" : ",tt").number(world.titleIds[random.below(world.titleIds.length)], ID_DIGITS);
    }
    out.text(knownFor === 0 ? NULL : "").endRow();
  });
}

function credits(world: SampleWorld, title: Title, random: Random): number[] {
  const people: number[] = [];
  if (title.isFilmWithCast) {
    for (const member of title.troupe?.members ?? []) if (random.chance(0.85)) people.push(member);
    const size = Math.max(people.length, random.between(2, 6));
    while (people.length < size) people.push(world.filmActor(random));
  } else {
    for (let left = random.below(7); left > 0; left--) people.push(world.anyActor(random));
  }
  const crew = title.isFilmWithCast ? random.between(3, 6) : random.below(6);
  for (let i = 0; i < crew; i++) people.push(world.anyCrew(random));
  return people;
}

/** The category, job and characters of one credit. */
function roleCells(out: RowWriter, trade: string, person: number, asThemselves: boolean): RowWriter {
  if (trade === "writer")
    return out.text(person % 3 === 0 ? "writer\toriginal screenplay by\t\\N" : "writer\t\\N\t\\N");
  if (trade === "producer") return out.text("producer\texecutive producer\t\\N");
  if (trade !== "actor" && trade !== "actress") return out.text(trade).text("\t\\N\t\\N");
  if (asThemselves) return out.text(person % 3 === 0 ? 'self\t\\N\t["Self - Host"]' : 'self\t\\N\t["Self"]');
  out.text(trade).text("\t\\N\t");
  if (person % 7 === 0) return out.text(NULL);
  out.text('["').text(WORDS[person % WORDS.length]);
  out.text(" ").text(WORDS[person % (WORDS.length - 3)]);
  return out.text('"]');
}

function titleName({ type }: Title, random: Random): string {
  if (type === "tvEpisode" && random.chance(0.5))
    return `Episode #${random.between(1, 9)}.${random.below(300)}`;
  const words = random.chance(0.7) ? `${random.pick(WORDS)} ${random.pick(WORDS)}` : random.pick(WORDS);
  // The real dump has titles that open a quote and never close it.
  return `${random.chance(0.001) ? '"' : ""}Synthetic ${words}`;
}

function genres(random: Random): string {
  if (random.chance(0.08)) return NULL;
  const [first, second] = [random.pick(GENRES), random.pick(GENRES)];
  return first < second ? `${first},${second}` : first;
}

function numberCell(out: RowWriter, value: number | null): void {
  (value === null ? out.text(NULL) : out.number(value)).tab();
}
