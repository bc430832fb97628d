// Small messages are checked at once. Large ones go to a thread, so that they delay nobody else.
import {
  type Method,
  type ParsedRequest,
  type ParsedResult,
  type Reply,
  type RequestKind,
  readReply,
  readRequest,
} from "@shimmy/protocol";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import type { Body } from "./run-command.ts";

/** Up to this size a check takes a few milliseconds at worst. */
const LARGE_BYTES = 256 * 1024;
/** A params schema makes each byte of a request much more expensive to check. */
const LARGE_BYTES_WITH_SCHEMA = 16 * 1024;

export function checkRequest(
  command: RequestKind,
  body: Body,
  schema?: ParamsSchema,
): ParsedRequest | Promise<ParsedRequest> {
  const { bytes, charset, language } = body;
  const limit = schema ? LARGE_BYTES_WITH_SCHEMA : LARGE_BYTES;
  if (bytes.length < limit) return readRequest(command, bytes, charset, schema?.checker(language));
  return import("./thread.ts").then((thread) => thread.readRequestOnThread(command, body, schema?.text));
}

export function checkReply(command: Method, reply: Reply): ParsedResult | Promise<ParsedResult> {
  if (reply.bytes.length < LARGE_BYTES) return readReply(command, reply);
  return import("./thread.ts").then((thread) => thread.readReplyOnThread(command, reply));
}
