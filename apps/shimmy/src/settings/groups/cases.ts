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
      "If the matching case sets override_eval_feedback in its params, the function's feedback is appended to the case's feedback. Choose original to append the feedback from marking against the request's answer, or matched to append the feedback from marking against the case's answer.",
  },
} satisfies Record<string, Setting>;
