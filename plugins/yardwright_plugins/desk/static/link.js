// Talking to the service: requests, and the stream of views, which mends itself.

import { say, settings } from "./words.js";

const SILENCE_MS = 10_000, RETRY_MS = 1000;

/** `status` is 0 if the service could not be reached. */
export class Refusal extends Error {
  /** @param {number} status @param {string} cause */
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

/** @param {string} route @param {Record<string, string>} query */
export const address = (route, query = {}) => `${route}?${new URLSearchParams({ ...query, lang: settings.lang })}`;
export const newId = () => Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join("-");

/**
 * @param {string} method @param {string} route
 * @param {{body?: unknown, query?: Record<string, string>, patience?: number}} more
 * @returns {Promise<any>}
 */
export async function ask(method, route, { body, query, patience } = {}) {
  let response, answer;
  try {
    const signal = patience ? AbortSignal.timeout(patience) : null;
    response = await fetch(address(route, query), { method, signal, body: body instanceof FormData ? body : JSON.stringify(body) });
    answer = response.status === 204 ? null : await response.json();
  } catch {
    throw new Refusal(0, say("The service cannot be reached."));
  }
  if (!response.ok) throw new Refusal(response.status, answer.error);
  return answer;
}

/**
 * Follows this page's events for good. `onLink` gets `null` when it is in touch, and otherwise why it is not.
 * A hidden page lets go, since a browser allows only six connections to one service.
 * @param {(name: string, data: any) => void} onEvent @param {(refusal: Refusal | null) => void} onLink
 */
export async function follow(onEvent, onLink) {
  let line = new AbortController(), silence = 0;
  const heard = () => {
    clearTimeout(silence);
    silence = setTimeout(() => line.abort(), SILENCE_MS);
  };
  addEventListener("offline", () => line.abort());
  document.addEventListener("visibilitychange", () => document.hidden && line.abort());
  for (;;) {
    while (document.hidden) await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
    line = new AbortController();
    heard();
    try {
      const response = await fetch(address("/api/events", { page: settings.page, name: settings.name ?? "" }), { signal: line.signal });
      if (!response.ok || !response.body) throw new Refusal(response.status, (await response.json()).error);
      await read(response.body, heard, (name, data) => {
        if (name === "view" || name === "trouble") onLink(name === "view" ? null : new Refusal(502, data));
        onEvent(name, data);
      });
    } catch (error) {
      onLink(error instanceof Refusal ? error : new Refusal(0, say("The service cannot be reached.")));
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/** @param {ReadableStream<any>} body @param {() => void} heard @param {(name: string, data: any) => void} onEvent */
async function read(body, heard, onEvent) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ;) {
    const { done, value } = await reader.read();
    if (done) throw new Refusal(0, say("The service cannot be reached."));
    heard();
    const events = (rest + value).split("\n\n");
    rest = events.pop() ?? "";
    for (const found of events.map((event) => /^event: (\w+)\ndata: (.*)$/s.exec(event))) if (found) onEvent(found[1], JSON.parse(found[2]));
  }
}
