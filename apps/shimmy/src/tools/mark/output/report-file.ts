import type { Stats } from "node:fs";
import { basename, resolve } from "node:path";
import type { ClassFile } from "../class-file.ts";
import { type Layout, type QuestionLayout, studentLabel } from "../layout.ts";
import type { MarkedRow } from "../marks.ts";
import { Report } from "../report/report.ts";
import type { ReportRow } from "../report/types.ts";
import { openDestination } from "./destination.ts";

/** The file that `--report` names. It appears only when it is committed. */
export interface ReportFile {
  readonly path: string;
  readonly replacesContent: boolean;
  add(marked: MarkedRow): void;
  commit(): Promise<void>;
  /** Removes the file, unless it has been committed. */
  close(): Promise<void>;
}

/** Throws a `UsageError` if `path` cannot be written. */
export async function openReportFile(
  path: string,
  inputFile: string,
  { layout, results }: ClassFile,
  inputStats: Stats,
): Promise<ReportFile> {
  const report = new Report({
    title: inputFile === "-" ? "Marks" : basename(resolve(inputFile)),
    questions: layout.questions.map(({ name, question }) => ({ name, points: question.points })),
    hasPreviousMarks: results.previous !== undefined,
  });
  const destination = await openDestination(path, inputStats, "--report");
  return {
    path,
    replacesContent: destination.replacesContent,
    add: (marked) => report.add(toReportRow(marked, layout)),
    async commit() {
      await destination.write(report.render());
      await destination.commit();
    },
    close: destination.discard,
  };
}

function toReportRow({ row, outcomes, total, earlier, isCounted }: MarkedRow, layout: Layout): ReportRow {
  const previousPoints = earlier?.marks.map((mark) => (typeof mark === "object" ? mark.points : undefined));
  return {
    number: row.number,
    student: studentLabel(row, layout) || undefined,
    total,
    // A single question's output has no total, because its points are the total.
    previousTotal: layout.paper.file === undefined ? previousPoints?.[0] : earlier?.total,
    isCounted,
    outcomes: outcomes.map(({ mark, isEmpty, feedback, error }, index) => ({
      response: isEmpty ? undefined : row.cells[(layout.questions[index] as QuestionLayout).response]?.text,
      points: mark?.points,
      isCorrect: mark?.isCorrect,
      feedback: feedback?.text,
      error: mark ? undefined : error,
      previousPoints: previousPoints?.[index],
    })),
  };
}
