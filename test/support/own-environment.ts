import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";

// No test, and no process that one starts, may find the developer's own cluster or local stack.
for (const name of Object.keys(process.env)) {
  if (/^BASKETFLOW_(BROKERS|REGISTRY|TLS|SASL|REPLICATION)/.test(name)) delete process.env[name];
}
process.env.BASKETFLOW_HOME = join(tmpdir(), `basketflow-no-stack-${randomUUID()}`);
