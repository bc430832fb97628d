// The entry point `@shimmy/protocol/internal`, which is for shimmy's other packages. These exports keep JSON
// as UTF-8 text, so that numbers and key order reach the evaluation function exactly as the caller wrote
// them.
export { evaluateWithCases, type Mark } from "./cases/apply.ts";
export type { Evaluate } from "./cases/search.ts";
export { creditOf } from "./credit.ts";
export { encodeFileCall, encodeRpcCall, type MessageFormat } from "./encode-call.ts";
export { ERROR_CODES } from "./errors.ts";
export { crashError, describeExit, type ExitStatus } from "./exit.ts";
export { encodingFromByteOrderMark } from "./json/encoding.ts";
export { parseFields } from "./json/parse.ts";
export { allFields, kindOf, parseScalar, readArray } from "./json/read.ts";
export { byteLength, chunksToString, type JsonChunks } from "./json/text.ts";
export { json, mergeObjects } from "./json/write.ts";
export type { Logger } from "./logger.ts";
export { paramsComponents } from "./params/openapi.ts";
export type { ProgressEndpoint, ProgressEvent, ProgressListener } from "./progress.ts";
export { invalidReplyError, type ParsedResult, parseReply, replyTooLargeError } from "./reply.ts";
export { type ParsedRequest, parseRequest, type RequestKind, type RequestOptions } from "./request.ts";
export { NullAnswerEvalRequest } from "./schemas.ts";
export type { CallOptions, OpenSession, RawReply, RequestContext, Session } from "./session.ts";
export { MAX_TIMER_MS } from "./timer-limit.ts";
export { WorkerUsage } from "./usage.ts";
