import { createHash, timingSafeEqual } from "node:crypto";
import type { HostRequest } from "./exchange.ts";

/** Returns a test for the key. It compares digests, so its time tells neither the key's length nor its text. */
export function keyCheck(key: string | undefined): (request: HostRequest) => boolean {
  if (!key) return () => true;
  const digest = (text: string, encoding: BufferEncoding) =>
    createHash("sha256").update(text, encoding).digest();
  const expected = digest(key, "utf8");
  // Node reads each byte of a header as one character.
  const matches = (given: string | undefined) =>
    given !== undefined && timingSafeEqual(digest(given, "latin1"), expected);
  return (request) =>
    matches(request.header("api-key")) ||
    matches(/^bearer +(.*)$/i.exec(request.header("authorization") ?? "")?.[1]);
}
