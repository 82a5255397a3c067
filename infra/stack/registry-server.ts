import { mkdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { type JavaProcess, startJava } from "./java-process.js";
import { waitUntilReady } from "./wait-until-ready.js";

export interface RegistryServer {
  readonly java: string;
  readonly jar: string;
  /** Takes its log and its database. */
  readonly folder: string;
  readonly port: number;
}

const LOG_FILE = "registry.log";

export async function startRegistry({ java, jar, folder, port }: RegistryServer): Promise<JavaProcess> {
  await mkdir(folder, { recursive: true });
  const settings = {
    "quarkus.http.host": "127.0.0.1",
    "quarkus.http.port": port,
    // Left on, it lets any web page in the user's browser read and change the schemas.
    "quarkus.http.cors": false,
    // Records outlive a crash, so their schemas must: write at once.
    "quarkus.datasource.jdbc.url": "jdbc:h2:file:./schemas;WRITE_DELAY=0;FILE_LOCK=FS",
    "quarkus.datasource.jdbc.initial-size": 1,
    "quarkus.datasource.jdbc.min-size": 1,
    // One request at a time: registrations that overlap block each other in H2 until they fail.
    "quarkus.thread-pool.max-threads": 1,
    // Its transaction manager would otherwise open a second port, just to use the number as an id.
    "CoreEnvironmentBean.processImplementationClassName":
      "com.arjuna.ats.internal.arjuna.utils.UuidProcessId",
    'quarkus.log.category."io.apicurio".level': "WARN",
  };
  const options = Object.entries(settings).map(([name, value]) => `-D${name}=${value}`);
  return startJava(java, ["-Xmx256m", ...options, "-jar", jar], folder, join(folder, LOG_FILE));
}

export function registryReady(server: JavaProcess, folder: string, url: string): Promise<void> {
  const logFile = join(folder, LOG_FILE);
  return waitUntilReady("The schema registry", server, logFile, async () => {
    // Until ours says that it has the port, an answer could be another stack's.
    if (!(await readFile(logFile, "utf8")).includes("Listening on")) throw new Error("Not listening yet.");
    const response = await fetch(`${url}/subjects`, { signal: AbortSignal.timeout(10_000) });
    if (!Array.isArray(await response.json())) throw new Error("Not answering yet.");
  });
}
