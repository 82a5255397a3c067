// Reads each file that a folder's `cases` names, in a process of its own so that its memory can be capped.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BasketflowError } from "../../dist/schemas/errors.js";
import { openSource } from "../../dist/sources/open-source.js";

const [folder] = process.argv.slice(2);
const tally = { answers: 0, refusals: 0, crashes: [] };
for (const [name, options] of JSON.parse(readFileSync(join(folder, "cases"), "utf8"))) {
  console.error(name);
  try {
    const source = await openSource(join(folder, name), options, { threads: 1 });
    for await (const _ of source.batches);
    await source.close();
    tally.answers++;
  } catch (error) {
    if (error instanceof BasketflowError) tally.refusals++;
    else tally.crashes.push(`${name}: ${error.stack}`);
  }
}
console.log(JSON.stringify({ ...tally, peakMiB: process.resourceUsage().maxRSS / 1024 }));
