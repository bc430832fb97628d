// Groups rows by a description, such as an error, and lists the largest groups.

const MAX_ROWS_SHOWN = 10;
const MAX_GROUPS_SHOWN = 5;
/** When there are more groups than this, the half with the fewest rows is discarded to limit memory use. */
const MAX_GROUPS_KEPT = 2000;
const MAX_DESCRIPTION_LENGTH = 200;

/** The rows that share one description. */
interface Group {
  count: number;
  /** The numbers of the first `MAX_ROWS_SHOWN` rows. */
  readonly rowNumbers: number[];
}

/** Groups rows by a description, in bounded memory. */
export class RowGroups {
  readonly #groups = new Map<string, Group>();
  /** The number of rows added, including those in discarded groups. */
  total = 0;

  add(description: string, row: number): void {
    this.total++;
    const key = description.length > MAX_DESCRIPTION_LENGTH ? shorten(description) : description;
    const group = this.#groups.get(key) ?? { count: 0, rowNumbers: [] };
    this.#groups.set(key, group);
    if (group.count++ < MAX_ROWS_SHOWN) group.rowNumbers.push(row);
    // Only the smallest groups are discarded, so the groups that are shown usually have exact counts.
    if (this.#groups.size > MAX_GROUPS_KEPT)
      for (const [smallGroupKey] of this.largestFirst().slice(MAX_GROUPS_KEPT / 2))
        this.#groups.delete(smallGroupKey);
  }

  largestFirst(): [string, Group][] {
    return [...this.#groups].sort(([, a], [, b]) => b.count - a.count);
  }
}

/**
 * Truncates the text. In V8, a slice keeps the whole original string in memory, so the slice is copied
 * through a Buffer.
 */
export const shorten = (text: string) => Buffer.from(`${text.slice(0, MAX_DESCRIPTION_LENGTH)}…`).toString();

/** Adds thousands separators, as in `12,345`. */
export const formatCount = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
export const plural = (count: number, noun: string) =>
  `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

function listRows({ count, rowNumbers }: Group): string {
  const more = count > rowNumbers.length ? ` and ${formatCount(count - rowNumbers.length)} more` : "";
  return `${count === 1 ? "row" : "rows"} ${rowNumbers.join(", ")}${more}`;
}

/** Formats the largest groups as lines under a title. Returns no lines if there are no groups. */
export function formatSection(
  title: string,
  groups: RowGroups,
  { withRows = true, maxGroups = MAX_GROUPS_SHOWN } = {},
): string[] {
  const shown = groups.largestFirst().slice(0, maxGroups);
  if (shown.length === 0) return [];
  const counts = shown.map(([, { count }]) => count);
  const otherRowCount = groups.total - counts.reduce((sum, count) => sum + count);
  const width = formatCount(Math.max(otherRowCount, ...counts)).length + 2;
  const line = (count: number, text: string) => `${formatCount(count).padStart(width)}  ${text}`;
  const lines = shown.map(([text, group]) =>
    line(group.count, withRows ? `${text} (${listRows(group)})` : text),
  );
  return [
    "",
    title,
    ...lines,
    ...(otherRowCount > 0 ? [line(otherRowCount, otherRowCount === 1 ? "other" : "others")] : []),
  ];
}
