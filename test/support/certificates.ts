import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** Makes an authority in `folder`, with a server certificate for 127.0.0.1 and a client certificate. */
export function makeCertificates(folder: string) {
  function issue(name: string, ...more: string[]) {
    const files = { cert: join(folder, `${name}.pem`), key: join(folder, `${name}.key`) };
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split(" ");
    const names = ["-subj", `/CN=${name}`, "-out", files.cert, "-keyout", files.key];
    execFileSync("openssl", [...request, ...names, ...more], { stdio: "pipe" });
    return files;
  }
  const ca = issue("authority");
  const signed = ["-CA", ca.cert, "-CAkey", ca.key, "-addext", "basicConstraints=CA:FALSE"];
  return {
    ca: ca.cert,
    server: issue("server", ...signed, "-addext", "subjectAltName=IP:127.0.0.1"),
    client: issue("client", ...signed),
  };
}
