import { readFile } from "node:fs/promises";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { UsageError } from "../usage-error.ts";

/** Describes each of the schema's endless loops, for the log and for `shimmy check`. */
export function describeLoops(schema: ParamsSchema | undefined): string[] {
  return (schema?.loops ?? []).map(
    (loop) => `The references form an endless loop, so a request that reaches it fails: ${loop}`,
  );
}

/**
 * Reads and compiles the `--params-schema` file, which is a JSON Schema for a request's `params`. Returns
 * undefined if no file is set. Throws a `UsageError` if the file cannot be read or compiled.
 */
export async function loadParamsSchema(file: string | undefined): Promise<ParamsSchema | undefined> {
  if (!file) return undefined;
  // The import is dynamic, so that shimmy starts faster when there is no schema.
  const { ParamsSchema } = await import("@shimmy/protocol/params-schema");
  try {
    return new ParamsSchema(await readFile(file));
  } catch (error) {
    throw new UsageError(
      `--params-schema (FUNCTION_PARAMS_SCHEMA) is ${JSON.stringify(file)}: ${(error as Error).message}`,
      { cause: error },
    );
  }
}
