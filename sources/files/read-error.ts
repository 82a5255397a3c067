import { BasketflowError, messageOf } from "../../schemas/errors.js";

/** Names a failure of the file system or of a decompressor. An abort passes through as it is. */
export function readError(name: string, error: unknown): unknown {
  if (error instanceof BasketflowError || (error instanceof Error && error.name === "AbortError"))
    return error;
  const failure = (code: "MISSING_INPUT" | "BAD_INPUT", text: string): BasketflowError =>
    new BasketflowError(code, `${name} ${text}`, { cause: error });
  const code = String((error as NodeJS.ErrnoException | undefined)?.code);
  if (code === "ENOENT" || code === "ENOTDIR")
    return failure("MISSING_INPUT", "does not exist; check the path");
  if (code === "EACCES" || code === "EPERM")
    return failure("MISSING_INPUT", "may not be read; check its permissions");
  if (code === "Z_BUF_ERROR")
    return failure("BAD_INPUT", "is a truncated gzip or zip file; get a whole copy");
  const cause = messageOf(error).replace(/\s+/g, " ");
  return failure("BAD_INPUT", `is damaged or cannot be read (${cause}); get a sound copy`);
}
