// What the report is told about a run. A single question is a paper of one question.

export interface ReportPaper {
  readonly title: string;
  readonly questions: readonly { readonly name: string; readonly points: number }[];
  readonly hasPreviousMarks: boolean;
}

export interface ReportRow {
  readonly number: number;
  readonly student?: string | undefined;
  /** Undefined if a question is unmarked, or if the row has no responses. */
  readonly total: number | undefined;
  readonly previousTotal?: number | undefined;
  /** False for an attempt that does not count. It is in no statistic, but is listed if changed or unmarked. */
  readonly isCounted: boolean;
  /** One outcome for each question. */
  readonly outcomes: readonly ReportOutcome[];
}

export interface ReportOutcome {
  /** Undefined if the response is empty or missing. */
  readonly response: string | undefined;
  /** Undefined if the response is unmarked. */
  readonly points: number | undefined;
  /** By default, a response is correct if it has the question's full points. */
  readonly isCorrect?: boolean | undefined;
  readonly feedback?: unknown;
  /** Why the response is unmarked. An empty response has no error. */
  readonly error?: string | undefined;
  readonly previousPoints?: number | undefined;
}
