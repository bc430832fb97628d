// `@shimmy/protocol`: the API for SDK authors, which works on plain values.
export type { CaseOptions } from "./cases/apply.ts";
export { type Command, type Method, parseCommand } from "./commands.ts";
// This path ends in `.js` because tsc copies it unchanged into index.d.ts. With `.ts`, Biome could not follow
// the path in the built package, and would not report uses of the deprecated names.
export * from "./deprecated.js";
export { type ErrorCode, type ErrorDetails, ShimmyError } from "./errors.ts";
export { ChatHealthResult, ChatRequest, ChatResult } from "./mued/schemas.ts";
export { EvalRequest, EvalResult, HealthcheckResult, PreviewRequest, PreviewResult } from "./schemas.ts";
export { applyCases } from "./sdk/apply-cases.ts";
export { type Call, readCall } from "./sdk/call.ts";
export type {
  ChatFunction,
  ChatHealthFunction,
  EvaluationFunction,
  HealthcheckFunction,
  Params,
  PreviewFunction,
} from "./sdk/functions.ts";
export { errorBody, errorReply, resultReply } from "./sdk/replies.ts";
export { readRequest } from "./sdk/request.ts";
export {
  Case,
  CaseWarning,
  ErrorBody,
  FileCall,
  FileReply,
  FlatCall,
  RpcCall,
  RpcReply,
} from "./sdk/schemas.ts";
