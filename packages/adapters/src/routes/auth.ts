import { createHash, timingSafeEqual } from "node:crypto";
import type { HostRequest } from "./host.ts";

/**
 * Creates a function that tells whether a request has the API key, in the `api-key` header or as a bearer token. It
 * compares hashes in constant time, so that timing reveals neither the key's length nor its content. If `key`
 * is undefined or empty, every request is accepted.
 */
export function createAuthenticator(key: string | undefined): (request: HostRequest) => boolean {
  if (!key) return () => true;
  // A header value cannot start or end with white space, such as the newline that `echo` adds to a secret.
  const trimmedKey = key.trim();
  if (!trimmedKey) throw new TypeError("the option authKey is only white space");
  const expectedHash = sha256(trimmedKey, "utf8");
  const matches = (value: string | undefined) =>
    value !== undefined &&
    possibleEncodings(value).some((encoding) => timingSafeEqual(sha256(value, encoding), expectedHash));
  return (request) =>
    matches(request.header("api-key")) ||
    matches(/^bearer +(.*)$/i.exec(request.header("authorization") ?? "")?.[1]);
}

function sha256(text: string, encoding: BufferEncoding): Buffer {
  return createHash("sha256").update(text, encoding).digest();
}

/**
 * Returns the encodings that could restore a header's original bytes. Node decodes headers as Latin-1, but another
 * server may already have decoded them as UTF-8. A character above U+00FF rules out Latin-1.
 */
function possibleEncodings(value: string): BufferEncoding[] {
  return /[\u0100-\uffff]/.test(value) ? ["utf8"] : ["latin1", "utf8"];
}
