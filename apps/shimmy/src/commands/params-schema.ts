import { readFile } from "node:fs/promises";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { UsageError } from "../settings/usage-error.ts";

export async function loadParamsSchema(file: string | undefined): Promise<ParamsSchema | undefined> {
  if (!file) return undefined;
  const { ParamsSchema } = await import("@shimmy/protocol/params-schema");
  try {
    return new ParamsSchema(await readFile(file));
  } catch (error) {
    throw new UsageError(
      `--params-schema (FUNCTION_PARAMS_SCHEMA) is ${JSON.stringify(file)}: ${(error as Error).message}`,
    );
  }
}
