/**
 * These fields of `params` belong to shimmy or to the Lambda Feedback platform, and not to the function. They
 * are validated only if the function's schema mentions them by name.
 */
export const RESERVED_NAMES = ["cases", "override_eval_feedback", "symbols", "submission_context"];
