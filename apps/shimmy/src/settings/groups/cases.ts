import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

/** Cases are the alternative answers in a request's `params.cases`, each with its own feedback. */
export const CASE_SETTINGS = {
  "cases-concurrency": {
    envVar: "CASES_CONCURRENCY",
    type: types.integer(1),
    default: "1",
    description:
      "How many of a request's cases may run at the same time. Extra workers are used only if no other request is waiting.",
  },
  "cases-appended-feedback": {
    envVar: "CASES_APPENDED_FEEDBACK",
    type: types.choice(["original", "matched"]),
    default: "original",
    description:
      "A request can set params.override_eval_feedback to append the function's feedback to a case's. This chooses the feedback from the original evaluation, or from the matched case's evaluation.",
  },
} satisfies Record<string, Setting>;
