import { UsageError } from "../../../usage-error.ts";
import type { Problem } from "./problems.ts";

/** A file or folder in the input, in a form that is the same for a folder and a zip file. */
export interface Entry {
  /** The names of the enclosing folders, followed by the entry's own. */
  readonly path: readonly string[];
  /** An unreadable folder may hold a matching file, so it always gets a row. */
  readonly kind: "file" | "folder" | "unreadable-folder";
  /** Resolves to a file's content, or to the reason why it has none. */
  read(maxBytes: number): Promise<Buffer | Problem>;
}

export const MAX_ENTRIES = 100_000;

export const tooManyEntries = () =>
  new UsageError("it has more than 100,000 files and folders; remove those that are not submissions");
