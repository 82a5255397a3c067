import type { Command } from "commander";
import type { Given } from "../../schemas/options/option.js";
import { STACK_UP_OPTIONS } from "../../schemas/options/tools.js";
import { addFlags } from "../flags.js";

const EXAMPLE = `
Example:
  basketflow stack up
  basketflow replay ./imdb --topic principals    # finds the stack by itself
  basketflow stack down

It needs Java 17 or later, and Maven for the first start. Topics and schemas are kept in
BASKETFLOW_HOME (~/.basketflow) and downloads in BASKETFLOW_CACHE.`;

function say(message: string): void {
  process.stderr.write(`${message}\n`);
}

async function up({ json }: Given<typeof STACK_UP_OPTIONS>): Promise<void> {
  const { stackUp } = await import("../../infra/stack/stack.js");
  const { brokers, registry } = await stackUp({ onProgress: say });
  process.stdout.write(
    json ? `${JSON.stringify({ brokers, registry })}\n` : `brokers   ${brokers}\nregistry  ${registry}\n`,
  );
  if (!json) say("The local stack is ready. Stop it with `basketflow stack down`.");
}

async function down(): Promise<void> {
  const { stackDown } = await import("../../infra/stack/stack.js");
  const wasRunning = await stackDown({ onProgress: say });
  say(
    wasRunning
      ? "The local stack has stopped. Its topics and schemas are kept."
      : "The local stack is not running.",
  );
}

export function addStackCommand(program: Command): void {
  const stack = program
    .command("stack")
    .description("run a local Kafka and schema registry in the background")
    .addHelpText("after", EXAMPLE);
  const upCommand = stack
    .command("up")
    .description("start them on 127.0.0.1, and return when they are ready")
    .addHelpText("after", EXAMPLE)
    .action(up);
  addFlags(upCommand, { options: STACK_UP_OPTIONS });
  stack
    .command("down")
    .description("stop them, keeping topics and schemas")
    .addHelpText("after", EXAMPLE)
    .action(down);
}
