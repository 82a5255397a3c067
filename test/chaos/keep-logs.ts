import { copyFile, mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Saves all that a job's processes and the brokers have logged, and gives the folder. */
export async function keepLogs({ job, cluster }, story: string[]) {
  const folder = await mkdtemp(join(tmpdir(), "basketflow-chaos-"));
  await writeFile(join(folder, "faults.log"), `${story.join("\n")}\n`);
  for (const [n, { args, child, output }] of job.processes.entries()) {
    const heading = `${args}\n${child.exitCode ?? child.signalCode ?? "running"}`;
    await writeFile(
      join(folder, `${n}-${args.split(" ")[0]}-${child.pid}.log`),
      `${heading}\n${output.stderr}`,
    );
  }
  for (const [n, { logFile }] of cluster.nodes.entries())
    await copyFile(logFile, join(folder, `broker-${n + 1}.log`));
  return folder;
}
