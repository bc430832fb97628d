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

export function checkRequest(
  command: RequestKind,
  body: Body,
  schema?: ParamsSchema,
): ParsedRequest | Promise<ParsedRequest> {
  const { bytes, charset, language } = body;
  if (bytes.length < LARGE_BYTES) return readRequest(command, bytes, charset, schema?.checker(language));
  return import("./thread.ts").then((thread) => thread.readRequestOnThread(command, body, schema?.text));
}

export function checkReply(command: Method, reply: Reply): ParsedResult | Promise<ParsedResult> {
  if (reply.bytes.length < LARGE_BYTES) return readReply(command, reply);
  return import("./thread.ts").then((thread) => thread.readReplyOnThread(command, reply));
}
