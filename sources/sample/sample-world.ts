import { Random, weighted } from "./random.js";

// The proportions of IMDb's dump of 2021.
const NAMES_PER_TITLE = 9.7 / 6.3;
const FILMS_PER_TITLE = 0.394 / 6.3;
const EIGHT_DIGIT_SHARE = 0.12;
/** A small sample is richer in films than the real dump, so that 0.05% of them is still several films. */
const FEWEST_FILMS = 20_000;
const TROUPE_SHARE = 0.15;
const LAST_YEAR = 2021;

/** A person's trade, by the last digit of their index. The first `PLAYERS` of each ten act. */
const TRADES = "actor actress actor actress actor director writer producer composer editor".split(" ");
const PLAYERS = 5;

/** Titles other than films with a cast; a `movie` among these credits no actor. */
const OTHER_TYPES = weighted({
  tvEpisode: 745,
  short: 120,
  video: 42,
  tvSeries: 29,
  movie: 24,
  tvMovie: 20,
  tvMiniSeries: 6,
  tvSpecial: 5,
  videoGame: 5,
  tvShort: 4,
});

export interface Troupe {
  readonly members: readonly number[];
  readonly firstYear: number;
}

export interface Title {
  readonly type: string;
  readonly isFilmWithCast: boolean;
  readonly troupe: Troupe | null;
}

/** The invented titles and people that the three files describe. Both go by their index in the file. */
export class SampleWorld {
  readonly seed: number;
  readonly titleIds: Int32Array;
  readonly nameIds: Int32Array;
  private readonly filmShare: number;
  private readonly filmActors: number;
  private readonly troupes: readonly Troupe[];

  constructor(titles: number, seed: number) {
    const films = Math.max(titles * FILMS_PER_TITLE, Math.min(FEWEST_FILMS, titles / 2));
    this.seed = seed;
    this.titleIds = idsInTextOrder(titles);
    this.nameIds = idsInTextOrder(Math.ceil((titles * NAMES_PER_TITLE) / TRADES.length + 2) * TRADES.length);
    this.filmShare = films / titles;
    this.filmActors = Math.ceil(films * 2);
    const random = new Random(seed).jumpTo(-1);
    this.troupes = Array.from({ length: Math.ceil(films / 100) }, () => ({
      members: Array.from({ length: random.between(2, 6) }, () => this.filmActor(random)),
      firstYear: random.between(1920, LAST_YEAR - 20),
    }));
  }

  /** Moves `random` to this title's own stream, so every file sees the same title. */
  title(index: number, random: Random): Title {
    if (!random.jumpTo(index).chance(this.filmShare)) {
      return { type: random.pick(OTHER_TYPES), isFilmWithCast: false, troupe: null };
    }
    const troupe = random.chance(TROUPE_SHARE) ? this.troupes[random.zipf(this.troupes.length, 8)] : null;
    return { type: "movie", isFilmWithCast: true, troupe };
  }

  year({ troupe }: Title, random: Random): number {
    return troupe === null ? LAST_YEAR - random.zipf(120, 12) : troupe.firstYear + random.below(20);
  }

  /** A few stars and a long tail. A large prime scatters the ranks over the file. */
  filmActor(random: Random): number {
    const players = (this.nameIds.length / TRADES.length) * PLAYERS;
    const player = ((random.zipf(Math.min(this.filmActors, players), 300) + 1) * 86_028_121) % players;
    return Math.floor(player / PLAYERS) * TRADES.length + (player % PLAYERS);
  }

  anyActor(random: Random): number {
    return this.anyTen(random) + random.below(PLAYERS);
  }

  anyCrew(random: Random): number {
    return this.anyTen(random) + random.between(PLAYERS, TRADES.length - 1);
  }

  trade(person: number): string {
    return TRADES[person % TRADES.length];
  }

  private anyTen(random: Random): number {
    return random.below(this.nameIds.length / TRADES.length) * TRADES.length;
  }
}

/** Ids of 7 and 8 digits, sorted as text like the real dump's: 1000000, 10000003, 1000001. */
function idsInTextOrder(count: number): Int32Array {
  const shortCount = Math.min(Math.ceil(count * (1 - EIGHT_DIGIT_SHARE)), 9_999_999);
  const longCount = count - shortCount;
  const longStep = Math.max(1, 2_000_000 / Math.max(longCount, 1));
  const ids = new Int32Array(count);
  for (let short = 0, long = 0; short + long < count; ) {
    const shortId = 1 + Math.floor((short * 9_999_999) / shortCount);
    const longId = 10_000_000 + Math.floor(long * longStep);
    const shortFirst = long === longCount || (short < shortCount && shortId * 10 <= longId);
    ids[short + long] = shortFirst ? shortId : longId;
    if (shortFirst) short++;
    else long++;
  }
  return ids;
}
