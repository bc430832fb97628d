import type { Stats } from "node:fs";
import { extname } from "node:path";
import type { Terminal } from "../../terminal.ts";
import { type ClassFile, isJson } from "../class-file.ts";
import type { MarkedRow } from "../marks.ts";
import { planOutput } from "../results/result-columns.ts";
import { NULL_CELL } from "../table.ts";
import { openDestination } from "./destination.ts";
import { chooseEncoder } from "./formats.ts";
import { startWriting } from "./row-writer.ts";
import { Spool } from "./spool.ts";

/** The output of a run. A file appears only when it is committed, under its own name or as a partial file. */
export interface Output {
  /** If there is a spool, the rows must wait in it until they have all been marked. */
  readonly spool: Spool | undefined;
  /** True if `commit` would overwrite a file that is not empty. */
  readonly replacesContent: boolean;
  /** `isPartial` says that the run is already known to have been interrupted. */
  start(
    isPartial: boolean,
  ): Promise<{ add(marked: MarkedRow): Promise<void> | undefined; end(): Promise<void> }>;
  commit(): Promise<void>;
  /** Saves the rows under a new name, such as marks.partial.xlsx, and returns that name. */
  commitAsPartial(): Promise<string>;
  /** Describes anything that the format could not hold. */
  notices(): string[];
  /** Removes whatever has not been committed. */
  close(): Promise<void>;
}

/** Throws a `UsageError` if `path` cannot be written. Without a path, the output goes to stdout. */
export async function openOutput(
  path: string | undefined,
  input: ClassFile,
  inputStats: Stats,
  terminal: Terminal,
): Promise<Output> {
  const { table, layout, results } = input;
  const plan = planOutput(layout, results);
  const createEncoder = chooseEncoder(path, isJson(table));
  let extension = extname(path ?? "");
  // A run is continued from its partial file, so that file must hold every value exactly as it is sent.
  const format = extension.toLowerCase();
  const isLossy =
    path !== undefined &&
    format !== ".jsonl" &&
    (input.hasTypedValues || (format === ".xlsx" && input.hasLongValues));

  const destination = await openDestination(path, inputStats);
  try {
    let encoder = createEncoder(plan.columns, destination.isFile, table.rowCount);
    const spool = isLossy || layout.paper.countsBestAttempt ? await Spool.open() : undefined;
    return {
      spool,
      replacesContent: destination.replacesContent,
      async start(isPartial) {
        let toCells = plan.cells;
        if (isPartial && isLossy) {
          extension = ".jsonl";
          encoder = chooseEncoder(undefined, true)(plan.columns, true, table.rowCount);
          // With every key in every line, the columns keep their order.
          toCells = (marked) => plan.cells(marked).map((cell) => cell ?? NULL_CELL);
        }
        const writer = await startWriting(encoder, destination, terminal);
        return { add: (marked) => writer.add(toCells(marked)), end: writer.end };
      },
      commit: destination.commit,
      commitAsPartial: () => destination.commitAsPartial(extension),
      notices: () => encoder.notices?.() ?? [],
      async close() {
        await destination.discard();
        await spool?.close();
      },
    };
  } catch (error) {
    await destination.discard();
    throw error;
  }
}
