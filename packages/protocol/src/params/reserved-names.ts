/** shimmy or the platform adds these fields to `params`, so a schema sees them only if it names them. */
export const RESERVED_NAMES = ["cases", "override_eval_feedback", "symbols", "submission_context"];
