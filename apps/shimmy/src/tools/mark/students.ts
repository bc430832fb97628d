import { type Layout, studentCells } from "./layout.ts";
import type { MarkedRow } from "./marks.ts";
import { formatCount, plural } from "./summary/row-groups.ts";

const MAX_NAMES_SHOWN = 10;

interface Attempts {
  rowCount: number;
  /** The number of the first row with the highest total. */
  bestRow: number | undefined;
  bestTotal: number;
  hasUnmarkedRow: boolean;
}

/** Groups the rows by student, and chooses the row that counts for `attempts: best`. */
export class Students {
  readonly #layout: Layout;
  /** The key is the JSON of the cells that identify the student. */
  readonly #attempts = new Map<string, Attempts>();

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  add({ row, outcomes, total }: MarkedRow): void {
    if (this.#layout.paper.student.length === 0) return;
    const key = JSON.stringify(studentCells(row, this.#layout));
    const attempts = this.#attempts.get(key) ?? {
      rowCount: 0,
      bestRow: undefined,
      bestTotal: -1,
      hasUnmarkedRow: false,
    };
    this.#attempts.set(key, attempts);
    attempts.rowCount++;
    attempts.hasUnmarkedRow ||= outcomes.some(({ mark, isEmpty }) => !mark && !isEmpty);
    if (total !== undefined && total > attempts.bestTotal) {
      attempts.bestRow = row.number;
      attempts.bestTotal = total;
    }
  }

  /** Call this only after every row has been added. */
  isCounted({ row }: MarkedRow): boolean {
    if (!this.#layout.paper.countsBestAttempt) return true;
    const attempts = this.#attempts.get(JSON.stringify(studentCells(row, this.#layout)));
    // The row that could not be marked may be the best one.
    return attempts?.bestRow === row.number && !attempts.hasUnmarkedRow;
  }

  summaryLines(): string[] {
    if (this.#attempts.size === 0) return [];
    const { countsBestAttempt } = this.#layout.paper;
    const keysWhere = (matches: (attempts: Attempts) => boolean) =>
      [...this.#attempts].flatMap(([key, attempts]) => (matches(attempts) ? [key] : []));
    const repeaters = keysWhere(({ rowCount }) => rowCount > 1).length;
    const rule = countsBestAttempt
      ? "each one's best row is counted"
      : '"attempts: best" would count only the best';
    const lines = [
      `${plural(this.#attempts.size, "student")}, ${repeaters === 0 ? "with one row each" : `${formatCount(repeaters)} with several rows; ${rule}`}`,
    ];
    const undecided = countsBestAttempt ? keysWhere(({ hasUnmarkedRow }) => hasUnmarkedRow) : [];
    if (undecided.length > 0)
      lines.push(
        `No row is counted for ${plural(undecided.length, "student")} with an unmarked response: ${listNames(undecided)}`,
      );
    const seen = new Set<string>();
    const lookalikes = [...this.#attempts.keys()].filter(
      (key) => seen.size === seen.add(key.toLowerCase()).size,
    );
    if (lookalikes.length > 0)
      lines.push(
        `These differ from another student only in case, and are kept apart: ${listNames(lookalikes)}`,
      );
    return lines;
  }
}

function listNames(keys: readonly string[]): string {
  const names = keys.slice(0, MAX_NAMES_SHOWN).map((key) => JSON.parse(key).join(" ").slice(0, 100));
  const more = keys.length - names.length;
  return `${names.join(", ")}${more > 0 ? ` and ${formatCount(more)} more` : ""}`;
}
