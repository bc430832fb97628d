// `@shimmy/protocol/mued`: conversions between the µEd API and the methods of an evaluation function.
// µEd (`mued` in names) is an HTTP API for educational services, with the routes `/evaluate` and `/chat`.
export { type MuedErrorCode, muedError } from "./errors.ts";
export { chatHealth, evaluateHealth, type Health } from "./health.ts";
export { callbackBody, type Step, streamFrame } from "./progress.ts";
export { muedResult } from "./responses.ts";
export { ChatHealthResult, ChatRequest, ChatResult, EvaluateRequest } from "./schemas.ts";
export { MUED_VERSIONS, muedVersion, unsupportedVersion } from "./versions.ts";
