import { ShimmyError } from "@shimmy/protocol";
import type { RequestBody } from "../commands/request-body.ts";
import type { HostRequest } from "./host.ts";

/** Captures the charset of a `Content-Type` header, such as `application/json; charset="utf-8"`. */
const CHARSET = /;\s*charset\s*=\s*["']?([^\s;"']+)/i;

/** Reads the body, and the headers that describe it. A compressed body is rejected before it is read. */
export async function readRequestBody(request: HostRequest): Promise<RequestBody> {
  const encoding = request.header("content-encoding")?.trim().toLowerCase();
  if (encoding && encoding !== "identity") {
    const name = JSON.stringify(encoding.slice(0, 40));
    throw new ShimmyError(
      "UNSUPPORTED_ENCODING",
      `the Content-Encoding ${name} is not supported; send plain JSON`,
    );
  }
  const charset = CHARSET.exec(request.header("content-type") ?? "")?.[1];
  return { bytes: await request.readBody(), charset, language: request.header("accept-language") };
}

/**
 * Creates the error that a host, such as the HTTP server or the Lambda runtime, throws from `readBody` if the
 * body exceeds its limit. It becomes a 413.
 *
 * @example
 * async function readBody() {
 *   if (bytes.length > maxBodyBytes) throw bodyTooLarge(maxBodyBytes);
 *   return bytes;
 * }
 */
export function bodyTooLarge(maxBytes: number): ShimmyError {
  return new ShimmyError("TOO_LARGE", `the request body is larger than ${maxBytes} bytes`, {
    option: "maxBodyBytes",
  });
}
