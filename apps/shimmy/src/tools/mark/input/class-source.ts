import type { Stats } from "node:fs";
import { type FileHandle, stat } from "node:fs/promises";
import { UsageError } from "../../../usage-error.ts";
import type { MarkArgs } from "../options.ts";
import type { ReadOptions, Table } from "../table.ts";
import { readTable, startsLikeZip } from "./read-table.ts";
import { openSource } from "./source.ts";

/** The input of `shimmy mark`: a file that holds a table, or a folder or zip file of submissions. */
export interface ClassSource {
  readonly stats: Stats;
  /** Messages call the input "it", because the caller puts its name before them. */
  read(options: ReadOptions): Promise<Table>;
  close(): Promise<void>;
}

const loadSubmissions = () => import("../submissions/read-submissions.ts");

export async function openClassSource(args: MarkArgs): Promise<ClassSource> {
  const stats = args.file === "-" ? undefined : await stat(args.file).catch(() => undefined);
  if (stats?.isDirectory())
    return { stats, read: (options) => readSubmissions(args.file, args, options), close: async () => {} };

  const file = await openSource(args.file);
  return {
    stats: await file.stat(),
    async read(options) {
      if (
        (await startsLikeZip(file)) &&
        (await (await loadSubmissions()).isSubmissionsArchive(file, args.file))
      )
        return readSubmissions(file, args, options);
      if (args.include.length > 0)
        throw new UsageError("it is not a folder or a zip file of submissions, so --include does not apply");
      return readTable(file, args, options);
    },
    close: () => file.close(),
  };
}

async function readSubmissions(
  source: string | FileHandle,
  args: MarkArgs,
  options: ReadOptions,
): Promise<Table> {
  const tableFlag = (["sheet", "ignore-quotes"] as const).find((name) => args[name] !== undefined);
  if (tableFlag)
    throw new UsageError(`it holds submissions, and not a table, so --${tableFlag} does not apply`);
  const submissions = await (await loadSubmissions()).readSubmissions(source, {
    ...options,
    include: args.include,
    charset: args.charset,
    outputs: [args.output, args.report].filter((path) => path !== undefined),
  });
  return { ...submissions, format: "submissions" };
}
