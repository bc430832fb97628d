import type { HostRequest, HostResponse, Routes } from "@shimmy/adapters";
import { json } from "@shimmy/protocol";
import type { Feed } from "./feed.ts";
import { PAGE_FILES } from "./page-files.ts";

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const TYPES: Record<string, string> = { html: "text/html", css: "text/css", js: "text/javascript" };
const SAFETY = {
  "Content-Security-Policy":
    "default-src 'self'; img-src data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};
const REFUSAL = json`{"error":{"message":"shimmy dev answers only its own page, at 127.0.0.1 or localhost","code":"FORBIDDEN"}}`;

/** Adds the page to the routes, and keeps every other site's pages from all of them. */
export function withPlayground(
  routes: Routes,
  feed: Feed,
  schemaText: () => Promise<Uint8Array | undefined>,
): Routes {
  const respond = (type: string, body: HostResponse["body"], status = 200): HostResponse => ({
    status,
    headers: { ...SAFETY, "Content-Type": `${type}; charset=utf-8` },
    body,
  });
  return async (request) => {
    if (!isOwnPage(request)) return respond("application/json", REFUSAL, 403);
    const path = request.path.replace(/\?.*/s, "");
    const name = path === "/" ? "page.html" : /^\/playground\/([\w.]+)$/.exec(path)?.[1];
    if (request.method !== "GET" || !name) return routes(request);
    if (name === "events") return { ...respond("text/event-stream", []), stream: feed.open(request.signal) };
    if (name === "schema") return respond("application/json", [(await schemaText()) ?? json.from(null)]);
    if (!Object.hasOwn(PAGE_FILES, name)) return routes(request);
    return respond(TYPES[name.split(".").at(-1) ?? ""] ?? "text/plain", [
      Buffer.from(PAGE_FILES[name] ?? ""),
    ]);
  };
}

/** A foreign `Host` is a name that was pointed at loopback. A browser sends no `Origin` for an image, but says where it is. */
function isOwnPage({ header, path }: HostRequest): boolean {
  const [host = "", origin, site] = ["host", "origin", "sec-fetch-site"].map((name) => header(name));
  const isFromHere = site === undefined || site === "same-origin" || site === "none" || path === "/";
  return LOOPBACK_HOST.test(host) && (origin === undefined || origin === `http://${host}`) && isFromHere;
}
