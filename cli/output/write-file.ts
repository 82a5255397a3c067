import { constants } from "node:fs";
import { access, mkdir, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { BasketflowError, messageOf } from "../../schemas/errors.js";

function cannotWrite(path: string, cause: unknown): BasketflowError {
  const message = `cannot write ${path} (${messageOf(cause)}): choose another place`;
  return new BasketflowError("OUTPUT_FAILED", message, { cause });
}

/** Makes a folder for output. Called before the work, so that a bad path does not waste it. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw cannotWrite(folder, error);
  }
}

/** As `prepareFolder`, for a file that must be neither a folder nor one of the inputs. */
export async function prepareFile(path: string, inputs: readonly string[]): Promise<void> {
  const [target, ...sources] = await Promise.all(
    [path, ...inputs].map((each) => stat(each).catch(() => null)),
  );
  if (target === null) return prepareFolder(dirname(path));
  if (target.isDirectory())
    throw new BasketflowError("BAD_OPTION", `${path} is a folder: name a file to write`);
  if (sources.some((source) => source?.dev === target.dev && source.ino === target.ino)) {
    throw new BasketflowError("BAD_OPTION", `${path} is also an input: name another file to write`);
  }
}

export async function writeOutputFile(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}
