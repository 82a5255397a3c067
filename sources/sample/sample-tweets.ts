import { capitalised, inventedWord } from "./invented-words.js";
import { Random, weighted } from "./random.js";
import { checkSampleSize, writeChunks } from "./write-chunks.js";

const MOST_TWEETS = 100_000_000;
const TWEETS_A_CHUNK = 2000;
const START = Date.UTC(2021, 0, 1);
const SPAN_MS = 28 * 24 * 3600 * 1000;
const LANGUAGES = weighted({ en: 17, es: 1, de: 1, fr: 1 });
const EMOJI = ["🙂", "🎉", "🚀", "❤️", "👍🏽", "🌧️"];
const STOP_WORDS: Readonly<Record<string, readonly string[]>> = {
  en: ["the", "and", "of", "to", "in", "is", "for", "with", "this", "a"],
  es: ["el", "la", "de", "que", "y", "en"],
  de: ["der", "die", "und", "ist", "mit", "für"],
  fr: ["le", "la", "de", "et", "dans", "pour"],
};

/** Words that go together. The first topics are common enough to give groups at 10%, the rest at 1%. */
const TOPICS = [
  "launch rocket orbit crew moon",
  "storm rain flood warning coast",
  "match goal league keeper final",
  "coffee morning roast espresso",
  "train delay station platform",
  "garden tomato seeds compost",
  "concert guitar tickets encore",
  "bread flour oven sourdough",
].map((topic) => topic.split(" "));

export interface SampleTweetsOptions {
  readonly tweets: number;
  readonly seed: number;
}

/** Writes synthetic tweets as CSV with the columns id, date, language and text; gzipped if named `.gz`. */
export async function writeSampleTweets(file: string, { tweets, seed }: SampleTweetsOptions): Promise<void> {
  checkSampleSize("tweets", tweets, MOST_TWEETS);
  await writeChunks(file, tweetChunks(tweets, new Random(seed)));
}

function* tweetChunks(tweets: number, random: Random): Generator<string> {
  const words = Array.from({ length: 50_000 }, (_, rank) => inventedWord(rank, 3));
  yield "id,date,language,text\n";
  for (let first = 0; first < tweets; first += TWEETS_A_CHUNK) {
    let chunk = "";
    for (let index = first; index < Math.min(tweets, first + TWEETS_A_CHUNK); index++) {
      const date = `${new Date(START + (index / tweets) * SPAN_MS).toISOString().slice(0, 19)}Z`;
      const language = random.pick(LANGUAGES);
      const text = tweetText(words, STOP_WORDS[language], random);
      chunk += `${index + 1},${date},${language},"${text.replaceAll('"', '""')}"\n`;
    }
    yield chunk;
  }
}

function tweetText(words: readonly string[], stopWords: readonly string[], random: Random): string {
  const anyWord = (): string => words[random.zipf(words.length, 10)];
  const topic = random.chance(0.8) ? TOPICS[random.zipf(TOPICS.length, 1.5)] : [];
  const parts = topic.filter((_, place) => random.chance(0.9 - 0.1 * place));
  for (let left = random.between(4, 16); left > 0; left--) {
    parts.splice(random.below(parts.length + 1), 0, anyWord());
  }
  let text = random.chance(0.3) ? `@${anyWord()} ` : "";
  for (const word of parts) {
    if (random.chance(0.4)) text += `${random.pick(stopWords)} `;
    text += dressed(word, random) + (random.chance(0.03) ? "\n" : " ");
  }
  if (random.chance(0.3)) text += `${random.pick(EMOJI)} `;
  if (random.chance(0.4)) text += `https://example.com/${random.below(2 ** 31).toString(36)}`;
  return text.trimEnd();
}

function dressed(word: string, random: Random): string {
  const style = random.below(50);
  if (style < 4) return `#${word}`;
  if (style < 10) return capitalised(word);
  if (style < 15) return word + random.pick([",", ".", "!", "?"]);
  return style === 15 ? `"${word}"` : word;
}
