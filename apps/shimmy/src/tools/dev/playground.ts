// The HTTP routes of the playground, which is the web page that `shimmy dev` serves for trying out a
// function.
import type { HostRequest, HostResponse, Routes } from "@shimmy/adapters";
import { ShimmyError } from "@shimmy/protocol";
import { json } from "@shimmy/protocol/internal";
import type { EventFeed } from "./event-feed.ts";
import { PAGE_FILES } from "./page-files.ts";

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const CONTENT_TYPES: Record<string, string> = { html: "text/html", css: "text/css", js: "text/javascript" };
const SECURITY_HEADERS = {
  "Content-Security-Policy":
    "default-src 'self'; img-src data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};
const FORBIDDEN_BODY = json`{"error":{"message":"shimmy dev accepts requests only from its own page, at 127.0.0.1 or localhost","code":"FORBIDDEN"}}`;

/** What the playground's routes need from `shimmy dev`. */
interface Playground {
  readonly feed: EventFeed;
  /** Resolves to the JSON Schema of the function's `params`, or to undefined if the function has none. */
  readParamsSchema(): Promise<Uint8Array | undefined>;
  /** Appends the test in `body` to the function's test file, and returns a message for the page to show. */
  saveTest(body: Uint8Array): string;
}

/** Adds the playground page to the routes, and rejects cross-site requests to any route. */
export function withPlayground(routes: Routes, { feed, readParamsSchema, saveTest }: Playground): Routes {
  const respond = (type: string, body: HostResponse["body"], status = 200): HostResponse => ({
    status,
    headers: { ...SECURITY_HEADERS, "Content-Type": `${type}; charset=utf-8` },
    body,
  });
  async function handleSave(request: HostRequest): Promise<HostResponse> {
    try {
      return respond("application/json", json`{"message":${saveTest(await request.readBody())}}`);
    } catch (error) {
      const message = error instanceof ShimmyError ? error.summary : (error as Error).message;
      return respond("application/json", json`{"error":{"message":${message},"code":"NOT_SAVED"}}`, 400);
    }
  }
  /** Passes a request to shimmy's normal routes, and keeps the details of any error for the page. */
  async function callApi(request: HostRequest): Promise<HostResponse> {
    const httpResponse = await routes(request);
    // The page gives each request an id, and uses that id to fetch the details.
    const requestId = request.header("x-request-id");
    if (httpResponse.error && requestId) feed.keepErrorDetails(httpResponse.error, requestId);
    return httpResponse;
  }
  return async (request) => {
    if (!isAllowedRequest(request)) return respond("application/json", FORBIDDEN_BODY, 403);
    const path = request.path.replace(/\?.*/s, "");
    const resource = path === "/" ? "page.html" : /^\/playground\/([\w.]+)$/.exec(path)?.[1];
    if (request.method === "POST" && resource === "tests") return handleSave(request);
    if (request.method !== "GET" || !resource || request.header("command")) return callApi(request);
    if (resource === "events")
      return { ...respond("text/event-stream", []), stream: feed.open(request.signal) };
    if (resource === "details")
      return respond("text/plain", [Buffer.from(feed.detailsOf(request.header("x-request-id") ?? ""))]);
    if (resource === "schema")
      return respond("application/json", [(await readParamsSchema()) ?? json.from(null)]);
    if (!Object.hasOwn(PAGE_FILES, resource)) return routes(request);
    return respond(CONTENT_TYPES[resource.split(".").at(-1) ?? ""] ?? "text/plain", [
      Buffer.from(PAGE_FILES[resource] ?? ""),
    ]);
  };
}

/**
 * Whether a request comes from the playground page or from a local client such as curl. The `Host` check
 * prevents DNS rebinding, in which another site points its own domain name at 127.0.0.1. `Sec-Fetch-Site`
 * covers requests for which a browser sends no `Origin`, such as those for images. Its value is `none` if the
 * user typed the address. The path `/` is exempt from that check, so that other sites can link to the page.
 */
function isAllowedRequest({ header, path }: HostRequest): boolean {
  const [host = "", origin, site] = ["host", "origin", "sec-fetch-site"].map((name) => header(name));
  const isAllowedSite = site === undefined || site === "same-origin" || site === "none" || path === "/";
  return LOOPBACK_HOST.test(host) && (origin === undefined || origin === `http://${host}`) && isAllowedSite;
}
