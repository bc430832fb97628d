import { createHash, timingSafeEqual } from "node:crypto";
import type { HostRequest } from "./exchange.ts";

/** Returns a test for the key. It compares digests, so its time tells neither the key's length nor its text. */
export function keyCheck(key: string | undefined): (request: HostRequest) => boolean {
  if (!key) return () => true;
  // A header cannot carry outer white space, such as the newline that `echo` leaves in a secret.
  const trimmed = key.trim();
  if (!trimmed) throw new TypeError("the option authKey is only white space");
  const digest = (text: string, encoding: BufferEncoding) =>
    createHash("sha256").update(text, encoding).digest();
  const expected = digest(trimmed, "utf8");
  // Node reads each byte of a header as one character. Wider ones come from a host that decoded the text.
  const encodingOf = (given: string) => (/[\u0100-\uffff]/.test(given) ? "utf8" : "latin1");
  const matches = (given: string | undefined) =>
    given !== undefined && timingSafeEqual(digest(given, encodingOf(given)), expected);
  return (request) =>
    matches(request.header("api-key")) ||
    matches(/^bearer +(.*)$/i.exec(request.header("authorization") ?? "")?.[1]);
}
