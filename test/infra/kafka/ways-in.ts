import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { resolveConnection } from "../../../infra/connection.js";
import { basketflow, folderWith } from "../../support/command.js";
import { HAS_IPV6 } from "../../support/loopback.js";
import { type SecuredBroker, tokenFor } from "../../support/secured-broker.js";
import { failureOf, saying } from "../failure-of.js";
import { ANSWER, place } from "./stand-ins.js";

export function describeWaysIn(broker: () => SecuredBroker) {
  describe("a bearer token", () => {
    it("is read from its file again at each login, and never shown when it is refused", async () => {
      const saslTokenFile = join(folderWith({ token: `${tokenFor("miner")}\n` }), "token");
      const own = place(broker().addresses.BEARER, { saslTokenFile });
      const kafka = await own.clients();
      await kafka.admin.ensure([{ topic: own.topic, partitions: 1 }]);
      const expired = tokenFor("miner", -3600);
      writeFileSync(saslTokenFile, expired);
      const error = await failureOf(
        kafka.producer.send(own.topic, [{ partition: 0, key: null, value: "x" }]),
      );
      expect(error).toMatchObject(
        saying("AUTHENTICATION_FAILED", /refused the token from --sasl-token-file.*invalid_token/),
      );
      expect(inspect([error, kafka.connection], { depth: null, showHidden: true })).not.toContain(expired);
    });

    it("is waited for when its file is empty for a moment", async () => {
      const saslTokenFile = join(folderWith({ token: tokenFor("miner") }), "token");
      const own = place(broker().addresses.BEARER, { saslTokenFile });
      const kafka = await own.clients();
      writeFileSync(saslTokenFile, "");
      const exists = kafka.admin.exists(own.topic);
      await expect
        .poll(() => own.warnings.join(), { timeout: 60_000 })
        .toContain("--sasl-token-file gave no token");
      writeFileSync(saslTokenFile, tokenFor("miner"));
      expect(await exists).toBe(false);
    });

    it("comes from a command, whose failure shows neither it nor its output", async () => {
      const { BEARER } = broker().addresses;
      const cwd = folderWith({ token: tokenFor("miner") });
      const status = (command) =>
        basketflow(["status", "--job", "none", "--brokers", BEARER, "--sasl-token-command", command], {
          cwd,
        });
      const [good, bad] = await Promise.all([
        status("cat token"),
        status("echo sesame; echo sesame >&2; exit 3"),
      ]);
      expect(good.stderr).toContain('There is no job "none"');
      expect(bad.stderr).toContain("--sasl-token-command failed (status 3)");
      const connection = await resolveConnection({ brokers: BEARER, saslTokenCommand: "echo sesame" });
      await connection.sasl.tokens.read();
      expect(bad.stderr + inspect(connection, { depth: null, showHidden: true })).not.toContain("sesame");
    });
  });

  if (!HAS_IPV6) process.stderr.write("SKIPPED IPv6: this machine has no ::1.\n");
  it.runIf(HAS_IPV6)("runs a job on a broker that is named and advertised by an IPv6 address", async () => {
    expect(await place(broker().addresses.SIX).answer()).toEqual(ANSWER);
  });
}
