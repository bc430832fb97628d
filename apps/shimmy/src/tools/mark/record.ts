// Replays a record, which is a file that `serve --record` wrote. With an unchanged function, a replay must
// give the marks that the server gave, so none of the precautions for spreadsheets apply to a record.
import { creditOf } from "@shimmy/protocol/internal";
import { includesAll } from "./columns.ts";
import type { Mark } from "./marks.ts";
import { roundPoints } from "./points.ts";

export const VERSION_COLUMNS = ["function_version", "previous_function_version"] as const;

/** The output of a replay is a record too. */
export const hasRecordColumns = (columns: readonly string[]) =>
  includesAll(columns, ["request_id", "function_version"]);

/** Whether a file's first characters show that it is a record, before its encoding is known. */
export const startsLikeRecord = (start: string) =>
  /^\{"time":.*"request_id":.*"function_version":/m.test(start);

/** Reads an incorrect result's credit. The server passes an invalid one on, and it then becomes NaN. */
export function readRecordedCredit(json: string): Mark {
  const credit = creditOf({ partial_credit: JSON.parse(json) }) ?? Number.NaN;
  return { points: roundPoints(credit), isCorrect: false, credit };
}
