import { readFile } from "node:fs/promises";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { UsageError } from "../usage-error.ts";

/** Reads and compiles the `--params-schema` file, if one is set. Throws a `UsageError` if it is unusable. */
export async function loadParamsSchema(file: string | undefined): Promise<ParamsSchema | undefined> {
  if (!file) return undefined;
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
