import { join } from "node:path";
import { Random } from "../../sources/sample/random.js";
import { folderWith } from "../support/command.js";
import { testStack } from "../support/stack.js";
import { asLines, randomBaskets } from "./baskets.js";
import { expectSameLines } from "./checks.js";
import { TestJob } from "./test-job.js";

export const someBaskets = (count: number) => randomBaskets(new Random(count), count);

/** A job, a file of baskets for it, and a check of its results against `mine`. */
export async function jobWithInput(mining: string, baskets, stack = testStack()) {
  const input = join(folderWith({ "baskets.txt": asLines(baskets) }), "baskets.txt");
  const job = await TestJob.open(stack, mining);
  async function expectRightAnswers() {
    const undisturbed = job.start(`mine ${input} ${mining} --output jsonl`);
    expectSameLines(await job.succeeded(job.subscribe()), await job.succeeded(undisturbed));
  }
  return { job, input, expectRightAnswers };
}
