// Reads the reply of a deployed function, which may run on shimmy, on the Go shim or on the platform's base layer.
import { type Method, ShimmyError } from "@shimmy/protocol";
import {
  chunksToString,
  creditOf,
  ERROR_CODES,
  json,
  parseReply,
  parseRequest,
} from "@shimmy/protocol/internal";
import type { LocalReply, LocalRequest } from "../local-client.ts";

const MAX_QUOTED_LENGTH = 200;

export interface HttpReply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly bytes: Buffer;
}

/** Throws a `ShimmyError` unless the reply has the status 200, and a valid result that can be trusted. */
export function readRemoteReply(request: LocalRequest, reply: HttpReply): LocalReply {
  const { status, bytes } = reply;
  const { error, result } = parseObject(bytes) ?? {};
  // The base layer reports its errors with the status 200.
  if (status !== 200 || error || result === undefined) throw toError(reply, error);
  const command = (request.command ?? "eval") as Method;
  const { text } = parseReply(command, { bytes });
  if (command === "eval") checkCaseMark(request, JSON.parse(chunksToString([text])));
  return { status, body: Buffer.concat(json`{"command":${command},"result":${text}}`), error: undefined };
}

/** Older servers ignore a fractional `mark`, so their result would give the student too little. */
function checkCaseMark({ body }: LocalRequest, result: Record<string, unknown>): void {
  const index = result.matched_case;
  if (typeof index !== "number") return;
  const { cases } = parseRequest("eval", Buffer.from(body), undefined, undefined, { allowNullAnswer: true });
  const matched = cases[index];
  const mark = matched && "mark" in matched ? matched.mark : undefined;
  if (typeof mark !== "number" || (creditOf(result) ?? mark) >= mark) return;
  throw new ShimmyError(
    "INVALID_RESULT",
    `case ${index} matched, but the server did not apply its mark of ${mark}; older servers drop such a mark`,
  );
}

function toError({ status, bytes }: HttpReply, error: unknown): ShimmyError {
  if (status >= 300 && status < 400)
    return new ShimmyError(
      "INVALID_RESULT",
      `the server replied with a redirect (${status}), which is not followed`,
    );
  const { message, code, fields, hint, detail } = Object(
    typeof error === "string" ? { message: error } : error,
  );
  if (typeof message !== "string") {
    const start = JSON.stringify(bytes.toString("utf8", 0, MAX_QUOTED_LENGTH));
    return new ShimmyError("INVALID_RESULT", `the server's reply has no result: status ${status}, ${start}`);
  }
  const hasFields = isObject(fields) && Object.values(fields).every(Array.isArray);
  return new ShimmyError(
    ERROR_CODES.includes(code) ? code : "FUNCTION_ERROR",
    // The base layer puts an exception's own message in `detail`.
    detail ? `${message} ${typeof detail === "string" ? detail : JSON.stringify(detail)}` : message,
    {
      ...(hasFields && { fields: fields as Record<string, string[]> }),
      ...(typeof hint === "string" && { hint }),
    },
  );
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;

function parseObject(bytes: Buffer): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(new TextDecoder().decode(bytes));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
