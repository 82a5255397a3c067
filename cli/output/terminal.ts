import type { Writable } from "node:stream";
import type { WriteStream } from "node:tty";

export interface Terminal {
  /** In character cells; `Infinity` for a file or a pipe, where a row is always one line. */
  readonly width: number;
  readonly styled: boolean;
  bold(text: string): string;
  dim(text: string): string;
}

/** No styles and no wrapping, wherever the text goes. */
export const PLAIN: Terminal = { width: Infinity, styled: false, bold: (text) => text, dim: (text) => text };

/** What a stream can show. Styles follow NO_COLOR, FORCE_COLOR and TERM. */
export function terminalOf(stream: Writable, env: NodeJS.ProcessEnv = process.env): Terminal {
  const { isTTY, columns } = stream as Partial<WriteStream>;
  const wanted = env.FORCE_COLOR ? env.FORCE_COLOR !== "0" : isTTY === true && env.TERM !== "dumb";
  const styled = wanted && !env.NO_COLOR;
  return {
    width: isTTY && columns ? columns : Infinity,
    styled,
    bold: (text: string): string => (styled ? `\x1b[1m${text}\x1b[22m` : text),
    dim: (text: string): string => (styled ? `\x1b[2m${text}\x1b[22m` : text),
  };
}
