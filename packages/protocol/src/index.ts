// `@shimmy/protocol`: the API for authors of SDKs for evaluation functions. The API takes and returns plain
// JavaScript values.
export type { CaseOptions } from "./cases/apply.ts";
export { type Command, type Method, parseCommand } from "./commands.ts";
// This path must end in `.js`. tsc copies the path unchanged into index.d.ts, where the Biome linter cannot
// resolve a `.ts` path. Biome would then not warn this package's users about the deprecated names.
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
