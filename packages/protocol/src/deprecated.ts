// Names from the first release that have moved or been renamed. They are declared here instead of being
// re-exported, because Biome ignores a deprecation tag on a re-export. `readRequest`, in sdk/request.ts, also
// has a deprecated overload.
import type { CaseOptions } from "./cases/apply.ts";
import type { Method } from "./commands.ts";
import * as internal from "./internal.ts";

/** @deprecated Use `byteLength` from `@shimmy/protocol/internal`. */
export const byteLength = internal.byteLength;
/** @deprecated Use `crashError` from `@shimmy/protocol/internal`. */
export const crashError = internal.crashError;
/** @deprecated Use `describeExit` from `@shimmy/protocol/internal`. */
export const describeExit = internal.describeExit;
/** @deprecated Use `encodeFileCall` from `@shimmy/protocol/internal`. */
export const fileMessage = internal.encodeFileCall;
/** @deprecated Use `invalidReplyError` from `@shimmy/protocol/internal`. */
export const invalidReply = internal.invalidReplyError;
/** @deprecated Use `json` from `@shimmy/protocol/internal`. */
export const json = internal.json;
/** @deprecated Use `replyTooLargeError` from `@shimmy/protocol/internal`. */
export const replyTooLarge = internal.replyTooLargeError;
/** @deprecated Use `encodeRpcCall` from `@shimmy/protocol/internal`. */
export const rpcMessage = internal.encodeRpcCall;
/** @deprecated Use `chunksToString` from `@shimmy/protocol/internal`. */
export const stringify = internal.chunksToString;

/** @deprecated Use `ExitStatus` from `@shimmy/protocol/internal`. */
export type Exit = internal.ExitStatus;
/** @deprecated Use `JsonChunks` from `@shimmy/protocol/internal`. */
export type JsonPieces = internal.JsonChunks;
/** @deprecated Use `Logger` from `@shimmy/protocol/internal`. */
export type Logger = internal.Logger;
/** @deprecated Use `MessageFormat` from `@shimmy/protocol/internal`. */
export type MessageFormat = internal.MessageFormat;
/** @deprecated Use `OpenSession` from `@shimmy/protocol/internal`. */
export type OpenSession = internal.OpenSession;
/** @deprecated Use `ParsedRequest` from `@shimmy/protocol/internal`. */
export type ParsedRequest = internal.ParsedRequest;
/** @deprecated Use `ProgressEvent` from `@shimmy/protocol/internal`. */
export type ProgressEvent = internal.ProgressEvent;
/** @deprecated Use `ProgressListener` from `@shimmy/protocol/internal`. */
export type ProgressListener = internal.ProgressListener;
/** @deprecated Use `ProgressEndpoint` from `@shimmy/protocol/internal`. */
export type ProgressOutlet = internal.ProgressEndpoint;
/** @deprecated Use `RawReply` from `@shimmy/protocol/internal`. */
export type Reply = internal.RawReply;
/** @deprecated Use `RequestContext` from `@shimmy/protocol/internal`. */
export type RequestContext = internal.RequestContext;
/** @deprecated Use `RequestKind` from `@shimmy/protocol/internal`. */
export type RequestKind = internal.RequestKind;
/** @deprecated Use `Session` from `@shimmy/protocol/internal`. */
export type Session = internal.Session;

/** @deprecated Use `WorkerUsage` from `@shimmy/protocol/internal`. */
export class Usage extends internal.WorkerUsage {
  /**
   * Makes `instanceof Usage` true for every `WorkerUsage`. shimmy's packages create `WorkerUsage` objects,
   * and older code still tests them against `Usage`.
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` may be a subclass, which needs the normal check.
    const { prototype } = this === Usage ? internal.WorkerUsage : this;
    return Object.prototype.isPrototypeOf.call(prototype, value as object);
  }
}

/** @deprecated Use `ParsedResult` from `@shimmy/protocol/internal`, which renames `members` to `fields`. */
export interface ParsedResult {
  readonly text: Uint8Array;
  readonly members: ReadonlyMap<string, Uint8Array>;
}

/** @deprecated Use `Evaluate` from `@shimmy/protocol/internal`. */
export type Evaluate = (payload: internal.JsonChunks, cancelSignal?: AbortSignal) => Promise<ParsedResult>;

/** @deprecated Use `parseFields` from `@shimmy/protocol/internal`. */
export function parseMembers(bytes: Uint8Array, ...keys: string[]): ParsedResult {
  const { text, fields } = internal.parseFields(bytes, ...keys);
  return { text, members: fields };
}

/** @deprecated Use `parseReply` from `@shimmy/protocol/internal`. */
export function readReply(method: Method, reply: internal.RawReply): ParsedResult {
  const { text, fields } = internal.parseReply(method, reply);
  return { text, members: fields };
}

/**
 * @deprecated Use `evaluateWithCases` from `@shimmy/protocol/internal`. To work with JavaScript values
 * instead of JSON text, use `applyCases` from `@shimmy/protocol`.
 */
export function evaluateWithCases(
  request: internal.ParsedRequest,
  evaluate: Evaluate,
  options?: CaseOptions,
): Promise<internal.JsonChunks> {
  const adapted: internal.Evaluate = async (payload, cancelSignal) => {
    const { text, members } = await evaluate(payload, cancelSignal);
    return { text, fields: members };
  };
  return internal.evaluateWithCases(request, adapted, options);
}
