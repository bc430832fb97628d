import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

/** Cases are the alternative answers in a request's `params.cases`, each with its own feedback. */
export const CASE_SETTINGS = {
  "cases-concurrency": {
    envVar: "CASES_CONCURRENCY",
    type: types.integer(1),
    default: "1",
    description:
      "How many of a request's cases (the alternative answers in params.cases) may be evaluated at the same time. Extra workers are used only if no other request is waiting.",
  },
  "cases-appended-feedback": {
    envVar: "CASES_APPENDED_FEEDBACK",
    type: types.choice(["original", "matched"]),
    default: "original",
    description:
      "Which of the function's feedback is appended to the matching case's feedback, if override_eval_feedback is set in the params. With original, it is from marking against the request's answer. With matched, it is from marking against the case's answer.",
  },
} satisfies Record<string, Setting>;
