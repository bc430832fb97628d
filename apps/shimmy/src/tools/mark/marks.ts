// The results of marking a row, and their comparison with the marks that the row had before.
import { describeFeedbackChange, type Feedback } from "./feedback-change.ts";
import type { Cell, Row } from "./table.ts";

/** The parts of a request, each as JSON text. */
export interface RowRequest {
  readonly response: string;
  readonly answer: string;
  readonly params: string;
  /** False if the answer came from `--answer` or the questions file. */
  readonly hasOwnAnswer: boolean;
}

/** What a response has earned. A mark that is read from a paper's output has only its points. */
export interface Mark {
  readonly points: number;
  readonly isCorrect?: boolean;
  /** The share of the question's points, from 0 to 1, before rounding. */
  readonly credit?: number;
}

/** A mark in the input file. It is undefined if the cell is empty, and "unreadable" if it holds no mark. */
export type EarlierMark = Mark | "unreadable" | undefined;

/** The outcome for one question in one row. */
export interface Outcome {
  /** It is missing if the response could not be marked, or if the row has no responses at all. */
  readonly mark?: Mark;
  /** Why the response could not be marked. A mark that the teacher typed may have one too. */
  readonly error?: string | undefined;
  readonly isEmpty?: boolean;
  /** Whether the mark was taken from the input, because of `--only-unmarked`. */
  readonly isKept?: boolean;
  /** It is missing if no request could be built from the row. */
  readonly request?: RowRequest | undefined;
  readonly feedback?: Cell | undefined;
  /** The index of the case that matched. A case is an alternative answer, listed in `params.cases`. */
  readonly matchedCase?: Cell | undefined;
  /** The result's value for each `--field`. */
  readonly fields?: readonly (Cell | undefined)[];
  /** Whether the result was incorrect but had some credit, even if `mark` does not include it. */
  readonly hasPartialCredit?: boolean;
  /** Messages about cases that could not be used. */
  readonly warnings?: readonly string[];
  readonly traceback?: readonly string[];
  readonly functionVersion?: string | undefined;
}

/** "lost" and "gained" mean that only the earlier run, or only this one, gave a mark. */
export type Change = "same" | "changed" | "lost" | "gained" | "unreadable" | "neither";

export interface Comparison {
  /** The earlier mark for each question. */
  readonly marks: readonly EarlierMark[];
  readonly changes: readonly Change[];
  /** With `--compare feedback`, a description of each question's changed feedback. */
  readonly feedbackChanges?: readonly (string | undefined)[] | undefined;
  readonly total: number | undefined;
  /** Undefined if nothing is known to have changed, but something could not be compared. */
  readonly hasChanged: boolean | undefined;
}

export interface MarkedRow {
  readonly row: Row;
  /** One for each question. */
  readonly outcomes: readonly Outcome[];
  /** Undefined if a response could not be marked, or if the row has no responses at all. */
  readonly total: number | undefined;
  /** Undefined if the input has no earlier marks. */
  readonly earlier: Comparison | undefined;
  /** False if `attempts: best` leaves the row out. */
  readonly isCounted: boolean;
}

export const isFullMark = ({ isCorrect, points }: Mark, maxPoints: number) =>
  isCorrect ?? (maxPoints > 0 && points >= maxPoints);

/** A spreadsheet that saves CSV keeps only the digits that it shows, which are about nine. */
const CREDIT_TOLERANCE = 1e-8;

function compareMarks(earlier: EarlierMark, mark: Mark | undefined): Change {
  if (earlier === "unreadable") return "unreadable";
  if (!earlier) return mark ? "gained" : "neither";
  // A recorded credit that was invalid could not be used then either.
  if (!mark) return Number.isNaN(earlier.credit) ? "neither" : "lost";
  const isSame =
    earlier.credit === undefined || mark.credit === undefined
      ? earlier.points === mark.points
      : earlier.isCorrect === mark.isCorrect && Math.abs(earlier.credit - mark.credit) < CREDIT_TOLERANCE;
  return isSame ? "same" : "changed";
}

/** What the input says that a row had. `feedback` is present only with `--compare feedback`. */
export interface EarlierRow extends Pick<Comparison, "marks" | "total"> {
  readonly feedback?: readonly Feedback[] | undefined;
}

/** Compares a row's new marks with its earlier ones. */
export function compareRow(
  earlier: EarlierRow,
  outcomes: readonly Outcome[],
  total: number | undefined,
): Comparison {
  const changes = earlier.marks.map((mark, index) => compareMarks(mark, outcomes[index]?.mark));
  const feedbackChanges = earlier.feedback?.map((feedback, index) =>
    changes[index] === "same" || changes[index] === "changed"
      ? describeFeedbackChange(feedback, outcomes[index] as Outcome)
      : undefined,
  );
  // The total alone changes if a question was added or removed.
  const hasNewTotal = earlier.total !== undefined && total !== undefined && earlier.total !== total;
  const isSame =
    changes.includes("same") && changes.every((change) => change === "same" || change === "neither");
  const hasChanged =
    hasNewTotal || changes.includes("changed") || feedbackChanges?.some(Boolean)
      ? true
      : isSame
        ? false
        : undefined;
  return { marks: earlier.marks, total: earlier.total, changes, feedbackChanges, hasChanged };
}
