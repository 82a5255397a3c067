import { SaxesParser } from "saxes";
import { MAX_LINE_BYTES } from "../limits.js";

export type Attributes = Readonly<Record<string, string>>;
export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

export interface Visitor {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what stands since the last tag. */
  close?(tag: string, text: string): void;
}

/** Yields after each chunk. */
export async function* walk(chunks: Chunks, { open, close }: Visitor): AsyncGenerator<void> {
  const [parser, decoder] = [new SaxesParser(), new TextDecoder("utf-8", { fatal: true })];
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  let [text, untagged] = ["", 0];
  parser.on("opentag", ({ name, attributes }) => {
    [text, untagged] = ["", 0];
    open?.(local(name), attributes as Attributes);
  });
  for (const event of ["text", "cdata"] as const) parser.on(event, (more) => (text += more));
  parser.on("closetag", ({ name }) => close?.(local(name), text));
  for await (const chunk of chunks) {
    untagged += chunk.length;
    if (untagged > MAX_LINE_BYTES) throw new Error(`a cell is over the limit of ${MAX_LINE_BYTES >> 20} MiB`);
    parser.write(decoder.decode(chunk, { stream: true }));
    yield;
  }
  parser.close();
}

/** Joins the runs of each `whole`, without their phonetic guides. */
export function richText(whole: string, take: (text: string) => void): Required<Visitor> {
  let [joined, inGuide] = ["", false];
  return {
    open(tag) {
      inGuide ||= tag === "rPh";
    },
    close(tag, text) {
      if (tag === "t" && !inGuide) joined += text;
      if (tag === "rPh") inGuide = false;
      if (tag !== whole) return;
      take(joined.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16))));
      joined = "";
    },
  };
}
