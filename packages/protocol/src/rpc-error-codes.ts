// The codes in a function's error reply. The negative ones come from the JSON-RPC 2.0 specification.

export const PARSE_ERROR = -32700;
export const METHOD_NOT_FOUND = -32601;
export const INVALID_PARAMS = -32602;
export const INTERNAL_ERROR = -32603;
/** The general code for a failure that has no more specific code. */
export const SERVER_ERROR = -32000;

/** The function cannot interpret the student's response. shimmy turns this into HTTP status 422. */
export const INVALID_SUBMISSION = 422;
