export type Parameters = Record<string, string | number | readonly string[]>;

export class Refused extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const TOKEN_KEY = "basketflow-token";
const RETRY_MS = 1000;
/** The server sends something far more often than this, so the connection has died unnoticed. */
const SILENCE_MS = 40_000;

export function useToken(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token.trim().replace(/[^\x21-\x7e]/g, "?"));
}

/** A token may come after `#token=`, which a browser sends nowhere. It is taken out of the address at once. */
export function takeTokenFromAddress(): void {
  const [, token] = /^#token=(.+)/.exec(location.hash) ?? [];
  if (token === undefined) return;
  useToken(new URLSearchParams(`token=${token.replaceAll("+", "%2B")}`).get("token") ?? "");
  history.replaceState(null, "", location.pathname);
}

async function request(route: string, parameters: Parameters, signal?: AbortSignal): Promise<Response> {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    [value].flat().map((one) => [name, String(one)]),
  );
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers: HeadersInit = token === null ? {} : { authorization: `Bearer ${token}` };
  const response = await fetch(`api/${route}?${new URLSearchParams(pairs)}`, { headers, signal });
  if (!response.ok) throw new Refused(response.status, (await response.json()).error);
  return response;
}

export async function get<Answer>(route: string, parameters: Parameters = {}): Promise<Answer> {
  return (await request(route, parameters)).json();
}

/** Calls `onNews` on connecting and whenever the server has any, for good. EventSource could not send a token. */
export async function listen(onNews: () => void, onLost: (error: unknown) => void): Promise<never> {
  for (;;) {
    const silence = new AbortController();
    let timer = setTimeout(() => silence.abort(), SILENCE_MS);
    try {
      const reader = ((await request("events", {}, silence.signal)).body as ReadableStream).getReader();
      while (!(await reader.read()).done) {
        clearTimeout(timer);
        timer = setTimeout(() => silence.abort(), SILENCE_MS);
        onNews();
      }
      onLost(null);
    } catch (error) {
      onLost(error);
    }
    clearTimeout(timer);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
