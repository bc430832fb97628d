import { describeError, tracebackLines } from "../describe-error.ts";
import type { FunctionClient } from "../local-client.ts";
import type { Layout } from "./columns.ts";
import { cellFromJson } from "./input/json.ts";
import { previousMark } from "./previous-marks.ts";
import { RowError, type RowRequest } from "./request.ts";
import type { Cell, Row } from "./table.ts";

/** The outcome of marking one row. It has either `isCorrect` or `error`. */
export interface RowResult {
  /** The request that was sent. It is missing if no request could be built from the row. */
  readonly request?: RowRequest;
  readonly isCorrect?: boolean;
  readonly feedback?: unknown;
  /**
   * The index of the case that matched. A case is an alternative answer with its own feedback, listed in
   * `params.cases`.
   */
  readonly matchedCase?: unknown;
  /** Messages about cases that could not be used. */
  readonly warnings?: readonly string[];
  readonly error?: string;
  readonly traceback?: readonly string[];
}

/** Sends one row to the evaluation function. A problem with the row is returned as `error`, not thrown. */
export async function markRow(
  row: Row,
  buildRequest: (row: Row) => RowRequest,
  client: FunctionClient,
): Promise<RowResult> {
  let request: RowRequest;
  try {
    request = buildRequest(row);
  } catch (error) {
    if (error instanceof RowError) return { error: error.message };
    throw error;
  }
  // These three values are already JSON text.
  const { response, answer, params } = request;
  const { body, error } = await client.send({
    command: "eval",
    body: Buffer.from(`{"response":${response},"answer":${answer},"params":${params}}`),
  });
  if (error) return { request, error: describeError(error) || error.code, traceback: tracebackLines(error) };
  const { result } = JSON.parse(body.toString());
  return {
    request,
    isCorrect: result.is_correct,
    feedback: result.feedback,
    matchedCase: result.matched_case,
    warnings: (Array.isArray(result.warnings) ? result.warnings : []).flatMap(describeWarning),
  };
}

function describeWarning(warning: { case?: unknown; message?: unknown } | null): string[] {
  if (typeof warning?.message !== "string") return [];
  return [typeof warning.case === "number" ? `case ${warning.case}: ${warning.message}` : warning.message];
}

/** The row's cells in the order of `layout.outputColumns`. */
export function outputCells(row: Row, result: RowResult, layout: Layout): (Cell | undefined)[] {
  const { request, isCorrect } = result;
  const added: unknown[] = [isCorrect, result.feedback, result.matchedCase, result.error];
  if (layout.previous !== undefined) {
    const previous = previousMark(row, layout);
    const wasCorrect = typeof previous === "boolean" ? previous : undefined;
    const hasChanged =
      wasCorrect === undefined || isCorrect === undefined ? undefined : wasCorrect !== isCorrect;
    added.push(wasCorrect, hasChanged);
  }
  const copied = layout.copied.map((index) => {
    const cell = row.cells[index];
    // JSON output records the response and answer exactly as they were sent, so that marking the output again
    // sends the same values.
    const sentJson =
      index === layout.response
        ? request?.response
        : index === layout.answer && request?.hasOwnAnswer && request.answer;
    return cell && sentJson ? { text: cell.text, value: cell.value, json: sentJson } : cell;
  });
  return [...copied, ...added.map(resultCell)];
}

const EMPTY_CELL = cellFromJson("null");

function resultCell(value: unknown): Cell {
  if (value === undefined) return EMPTY_CELL;
  const json = JSON.stringify(value);
  return typeof value === "string" ? { text: value, json } : cellFromJson(json);
}
