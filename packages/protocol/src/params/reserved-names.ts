/**
 * These fields of `params` belong to shimmy or to the Lambda Feedback platform, and not to the function. The
 * function's schema for `params` applies to one of these fields only if the schema mentions it by name.
 */
export const RESERVED_NAMES = ["cases", "override_eval_feedback", "symbols", "submission_context"];
