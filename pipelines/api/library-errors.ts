import { BasketflowError } from "../../schemas/errors.js";
import { REPLAY_OPTIONS, RUN_OPTIONS, SUBSCRIBE_OPTIONS } from "../../schemas/options/commands.js";
import { MINE_OPTIONS } from "../../schemas/options/local.js";
import type { Shape } from "../../schemas/options/option.js";

const OPTIONS: Shape = { ...SUBSCRIBE_OPTIONS, ...REPLAY_OPTIONS, ...RUN_OPTIONS, ...MINE_OPTIONS };
/** A user's text in double quotes, a command in backticks, or a flag with the word after it. */
const PART = /"(?:[^"\\]|\\.)*"|`[^`]*`|(?<=^|[ (])--([a-z][a-z-]*)(?: ('[^']*'|\w(?:[\w%]|[.:/](?=\w))*))?/g;

/** Throws the error on. Messages are written with flags, and a program knows those as options. */
export function rethrowForProgram(error: unknown): never {
  if (error instanceof BasketflowError) {
    const message = error.message.replace(PART, asOption);
    error.stack = error.stack?.replace(error.message, () => message);
    error.message = message;
  }
  throw error;
}

function asOption(part: string, flag?: string, word?: string): string {
  if (flag === undefined) return part;
  if (flag === "output" && word === "count") return "countOnly";
  const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  if (word === undefined) return name;
  if (word.startsWith("'")) return `${name}: ${word}`;
  // An option that takes any word does not show whether the word is its value.
  const isValue =
    name in OPTIONS && OPTIONS[name].read(word) !== null && OPTIONS[name].read("anything") === null;
  return isValue ? `${name}: ${/^\d+$/.test(word) ? word : JSON.stringify(word)}` : `${name} ${word}`;
}
