import type { FunctionClient } from "../local-client.ts";
import type { ClassFile } from "./class-file.ts";
import { evaluate } from "./evaluate.ts";
import { compareRow, type MarkedRow, type Outcome, type RowRequest } from "./marks.ts";
import { sumPoints } from "./points.ts";
import { createRequestBuilder, INTERRUPTED_ERROR, RowError } from "./request.ts";
import { type EarlierResults, isLastingError } from "./results/result-columns.ts";
import type { Row } from "./table.ts";

interface RowMarkerOptions {
  /** The client for each question. */
  readonly clients: readonly FunctionClient[];
  readonly allowNullAnswer: boolean;
  /** Once this aborts, the responses that have no result yet are left unmarked at once. */
  readonly interruption: AbortSignal;
}

const NO_POINTS: Outcome = { isEmpty: true, mark: { points: 0 } };

/** Returns a function that marks every question of a row. A problem with the row is an outcome, not a rejection. */
export function createRowMarker(
  { layout, results }: ClassFile,
  { clients, allowNullAnswer, interruption }: RowMarkerOptions,
): (row: Row) => Promise<MarkedRow> {
  const unlessInterrupted = createInterrupter(interruption);
  const markers = layout.questions.map((columns, index) => {
    const earlier = results.earlier[index] as EarlierResults;
    const client = clients[index] as FunctionClient;
    const buildRequest = createRequestBuilder(layout, columns, earlier, allowNullAnswer);
    const options = {
      points: columns.question.points,
      usesCredit: results.usesCredit,
      acceptsFailedCases: layout.isRecord,
      fields: results.fields,
    };

    return (row: Row): Outcome | Promise<Outcome> => {
      const kept = earlier.kept(row);
      let request: RowRequest | undefined;
      try {
        request = buildRequest(row);
      } catch (error) {
        if (!(error instanceof RowError)) throw error;
        if (!kept) return { error: error.message };
        // A record of damage stays beside a typed mark, or a later run would mark the damaged cell.
        return { ...kept, isKept: true, error: isLastingError(error.message) ? error.message : undefined };
      }
      if (kept) return { ...kept, isKept: true, request, isEmpty: !request };
      if (!request) return { isEmpty: true };
      return unlessInterrupted(request, () => evaluate(request, client, options));
    };
  });

  return async (row) => {
    let outcomes = await Promise.all(markers.map((markQuestion) => markQuestion(row)));
    // An empty response earns 0, but a row with no responses at all is no attempt at the paper.
    if (outcomes.some(({ isEmpty, mark }) => !isEmpty || mark))
      outcomes = outcomes.map((outcome) => (outcome.isEmpty && !outcome.mark ? NO_POINTS : outcome));
    const points = outcomes.flatMap(({ mark }) => mark?.points ?? []);
    const total = points.length === outcomes.length ? sumPoints(points) : undefined;
    const earlier = results.previous && compareRow(results.previous(row), outcomes, total);
    return { row, outcomes, total, earlier, isCounted: true };
  };
}

/** `Promise.race` is not used, because it would keep every outcome in memory until the signal aborts. */
function createInterrupter(signal: AbortSignal) {
  const pending = new Set<() => void>();
  signal.addEventListener("abort", () => {
    for (const interrupt of pending) interrupt();
  });
  return (request: RowRequest, start: () => Promise<Outcome>): Outcome | Promise<Outcome> => {
    if (signal.aborted) return { request, error: INTERRUPTED_ERROR };
    return new Promise((resolve, reject) => {
      const interrupt = () => resolve({ request, error: INTERRUPTED_ERROR });
      pending.add(interrupt);
      start()
        .then(resolve, reject)
        .finally(() => pending.delete(interrupt));
    });
  };
}
