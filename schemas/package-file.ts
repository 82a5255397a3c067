import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The absolute path of a file that ships in the package, the same from source, `dist/` or a bundle. */
export function packageFile(relativePath: string): string {
  return join(dirname(createRequire(import.meta.url).resolve("basketflow/package.json")), relativePath);
}
