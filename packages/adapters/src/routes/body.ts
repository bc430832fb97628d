import { ShimmyError } from "@shimmy/protocol";
import type { RequestBody } from "../commands/request-body.ts";
import type { HostRequest } from "./host.ts";

/** Captures the charset of a `Content-Type` header, such as `application/json; charset="utf-8"`. */
const CHARSET = /;\s*charset\s*=\s*["']?([^\s;"']+)/i;
/** The client chooses the `Content-Encoding` header, so an error message quotes only this much of it. */
const MAX_QUOTED_LENGTH = 40;

/**
 * Reads the body, its charset and the client's preferred language. A compressed body is rejected before it is
 * read.
 */
export async function readRequestBody(request: HostRequest): Promise<RequestBody> {
  const encoding = request.header("content-encoding")?.trim().toLowerCase();
  if (encoding && encoding !== "identity") {
    const quotedEncoding = JSON.stringify(encoding.slice(0, MAX_QUOTED_LENGTH));
    throw new ShimmyError(
      "UNSUPPORTED_ENCODING",
      `the Content-Encoding ${quotedEncoding} is not supported; send plain JSON`,
    );
  }
  const charset = CHARSET.exec(request.header("content-type") ?? "")?.[1];
  return { bytes: await request.readBody(), charset, language: request.header("accept-language") };
}

/**
 * Creates the error for a request body that exceeds the size limit. A host, such as the HTTP server or the
 * Lambda runtime, throws this error from `readBody`. The client then gets HTTP status 413.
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
