import { request } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { startCommand } from "../../support/command.js";

/** With node:http, since fetch would not send another Host. */
export function getFrom(url, path, headers = {}) {
  return new Promise((resolve, reject) => {
    const answer = async (response) => {
      const body = await text(response);
      const isJson = response.headers["content-type"]?.includes("json");
      resolve({
        status: response.statusCode,
        headers: response.headers,
        text: body,
        json: isJson ? JSON.parse(body) : undefined,
      });
    };
    request(url + path, { headers, agent: false }, answer)
      .on("error", reject)
      .end();
  });
}

/** The built command, on a free port unless one is given, until the test ends. */
export async function startServing(flags, options = {}) {
  const args = ["serve", ...(flags.includes("--port") ? [] : ["--port", "0"]), ...flags.split(" ")];
  const started = startCommand(args, options);
  const stop = () => {
    started.child.kill("SIGTERM");
    return started.ended;
  };
  onTestFinished(stop);
  const url = await vi.waitUntil(
    () => {
      if (started.child.exitCode !== null) throw new Error(started.output.stderr);
      return /Serving at (\S+)/.exec(started.output.stderr)?.[1];
    },
    { timeout: 60_000 },
  );
  return { ...started, url, stop, get: (path, headers?) => getFrom(url, path, headers) };
}

/** The data of each event, as they come, until the test ends. */
export async function listenTo(url) {
  const events = [];
  await new Promise((resolve) => {
    const listening = request(`${url}api/events`, { agent: false }, (response) => {
      let rest = "";
      response
        .on("error", () => {})
        .on("data", (chunk) => {
          const whole = (rest + chunk).split("\n\n");
          rest = whole.pop();
          for (const event of whole)
            if (event.startsWith("event: window\n")) events.push(JSON.parse(event.split("data: ")[1]));
        });
      resolve(null);
    });
    listening.end();
    onTestFinished(() => void listening.destroy());
  });
  return events;
}
