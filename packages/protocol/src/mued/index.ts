export { type MuedErrorCode, muedError } from "./errors.ts";
export { chatHealth, evaluateHealth, type Health } from "./health.ts";
export { muedResult } from "./responses.ts";
export { ChatHealthResult, ChatRequest, ChatResult, EvaluateRequest } from "./schemas.ts";
export { callbackBody, type Step, streamFrame } from "./steps.ts";
export { MUED_VERSIONS, muedVersion, unsupportedVersion } from "./versions.ts";
