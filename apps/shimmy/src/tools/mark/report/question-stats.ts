import { createHash } from "node:crypto";
import { excerpt } from "./excerpt.ts";
import type { ReportOutcome } from "./types.ts";

/** With more different wrong responses than this, the rarer half is discarded to limit memory use. */
const MAX_WRONG_RESPONSES = 1000;
const MAX_TEXT_LENGTH = 400;

export const CATEGORIES = ["correct", "partial", "incorrect", "empty", "unmarked"] as const;
export type Category = (typeof CATEGORIES)[number];

export interface WrongResponse {
  readonly response: string;
  readonly points: number;
  /** The feedback of the first row with this response. */
  readonly feedback: string;
  hasOtherFeedback: boolean;
  count: number;
}

export const isUnmarked = ({ response, points, error }: ReportOutcome) =>
  points === undefined && (error !== undefined || response !== undefined);

/** Points can be typed in for a student who has no response. */
export const isBlank = (outcome: ReportOutcome) =>
  outcome.response === undefined && !outcome.points && !isUnmarked(outcome);

/** How the class did on one question. */
export class QuestionStats {
  readonly #wrongResponses = new Map<string, WrongResponse>();
  #sumOfPoints = 0;
  readonly name: string;
  readonly points: number;
  readonly counts: Record<Category, number> = { correct: 0, partial: 0, incorrect: 0, empty: 0, unmarked: 0 };
  /** False once rare responses have been discarded, because one of them may have occurred again. */
  hasExactCounts = true;

  constructor({ name, points }: { name: string; points: number }) {
    this.name = name;
    this.points = points;
  }

  add(outcome: ReportOutcome): void {
    const category = this.#categoryOf(outcome);
    this.counts[category]++;
    this.#sumOfPoints += outcome.points ?? 0;
    if (category === "partial" || category === "incorrect") this.#addWrongResponse(outcome);
  }

  /** An empty response counts as 0, and an unmarked one is left out. */
  get meanPoints(): number | undefined {
    const { correct, partial, incorrect, empty } = this.counts;
    const count = correct + partial + incorrect + empty;
    return count === 0 ? undefined : this.#sumOfPoints / count;
  }

  mostCommonWrongResponses(limit: number): WrongResponse[] {
    return this.#mostCommonFirst()
      .slice(0, limit)
      .map(([, wrong]) => wrong);
  }

  #categoryOf(outcome: ReportOutcome): Category {
    if (isUnmarked(outcome)) return "unmarked";
    if (isBlank(outcome)) return "empty";
    if (outcome.isCorrect ?? outcome.points === this.points) return "correct";
    return outcome.points ? "partial" : "incorrect";
  }

  #mostCommonFirst(): [string, WrongResponse][] {
    return [...this.#wrongResponses].sort(([, a], [, b]) => b.count - a.count);
  }

  #addWrongResponse({ response = "", points = 0, feedback }: ReportOutcome): void {
    // Programs often start alike, so a long response is identified by all of its text.
    const shown = excerpt(response, MAX_TEXT_LENGTH);
    const key =
      shown === response
        ? `${points} ${shown}`
        : `${points}#${createHash("sha256").update(response).digest("base64")}`;
    const feedbackText = excerpt(feedbackAsText(feedback), MAX_TEXT_LENGTH);
    const wrong = this.#wrongResponses.get(key) ?? {
      response: shown,
      points,
      feedback: feedbackText,
      hasOtherFeedback: false,
      count: 0,
    };
    wrong.count++;
    wrong.hasOtherFeedback ||= feedbackText !== wrong.feedback;
    this.#wrongResponses.set(key, wrong);
    if (this.#wrongResponses.size <= MAX_WRONG_RESPONSES) return;
    this.hasExactCounts = false;
    for (const [rareKey] of this.#mostCommonFirst().slice(MAX_WRONG_RESPONSES / 2))
      this.#wrongResponses.delete(rareKey);
  }
}

/** Feedback can quote the student, so its HTML is never used. Only its line breaks are kept. */
function feedbackAsText(feedback: unknown): string {
  if (feedback === undefined || feedback === null) return "";
  return typeof feedback === "string" ? feedback.replace(/<br ?\/?>/gi, "\n") : JSON.stringify(feedback);
}
