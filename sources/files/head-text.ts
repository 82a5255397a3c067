import { isUtf8 } from "node:buffer";
import { BasketflowError } from "../../schemas/errors.js";
import { decodeLeniently, encodingOf } from "./encoding.js";
import { HEAD_BYTES } from "./head.js";
import type { InputFile } from "./input-file.js";

/** The start of a file as text with line feeds, for detection. A last line that was cut short is left out. */
export async function headText(file: InputFile, encodingOption?: string): Promise<string> {
  const head = await file.head();
  const lines = head.subarray(0, Math.max(head.lastIndexOf(10), head.lastIndexOf(13)) + 1 || head.length);
  const encoding = encodingOf(file.name, head, encodingOption) ?? (isUtf8(lines) ? "utf-8" : "windows-1252");
  const text = decodeLeniently(head, encoding).replace(/\r\n?/g, "\n");
  // A few zero bytes are damage to the rows that hold them; many mean that this is not text at all.
  if (text.split("\0").length > 3 + text.length / 512) {
    const cure = "give CSV, JSON lines or plain text, or name its --encoding";
    throw new BasketflowError("BAD_INPUT", `${file.name} is not a text file; ${cure}`);
  }
  return head.length < HEAD_BYTES ? text : text.slice(0, text.lastIndexOf("\n") + 1) || text;
}

export async function isWhollyInHead(file: InputFile): Promise<boolean> {
  return (await file.head()).length < HEAD_BYTES;
}
