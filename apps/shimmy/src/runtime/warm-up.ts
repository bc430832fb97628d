// Loads the warm-up requests. The function handles these before a new worker counts as ready, so that a
// student does not have to wait for the function's slow first call.
import { ShimmyError } from "@shimmy/protocol";
import { parseRequest, type RequestOptions } from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import type { PoolOptions } from "@shimmy/worker-pool";
import { isJsonLinesFile, readBodies } from "../input/bodies.ts";
import { openInput } from "../input/open-input.ts";
import { UsageError } from "../usage-error.ts";
import { summaryWithAdvice } from "./advice.ts";
import type { FunctionSpec } from "./function-spec.ts";

type WarmUpCall = NonNullable<PoolOptions["warmUpCalls"]>[number];

/** Reads and validates the requests in the `--warmup` file. Throws a `UsageError` if one is invalid. */
export async function loadWarmUpCalls(
  file: string,
  { maxRequestBytes, allowNullAnswer = false }: FunctionSpec,
  schema: ParamsSchema | undefined,
): Promise<WarmUpCall[]> {
  const calls: WarmUpCall[] = [];
  const { stream } = await openInput(file).catch((cause: Error) => {
    throw new UsageError(`--warmup (FUNCTION_WARMUP): ${cause.message}`, { cause });
  });
  for await (const { line, bytes } of readBodies(stream, maxRequestBytes, isJsonLinesFile(file))) {
    try {
      calls.push(parseCall(bytes, schema, allowNullAnswer));
    } catch (cause) {
      if (!(cause instanceof ShimmyError)) throw cause;
      const place = line ? `line ${line} of ${file}` : file;
      throw new UsageError(
        `--warmup (FUNCTION_WARMUP): ${place} is not a valid request: ${summaryWithAdvice(cause)}`,
        {
          cause,
        },
      );
    }
  }
  return calls;
}

/**
 * Parses a request as an `eval`, which marks a response against an answer. A request with no `answer` field
 * is parsed as a `preview`, which shows how the function interprets a response.
 */
function parseCall(bytes: Buffer, schema: ParamsSchema | undefined, allowNullAnswer: boolean): WarmUpCall {
  const parseAs = (method: "eval" | "preview", options?: RequestOptions) => ({
    method,
    // `parseRequest` modifies its input, so each attempt gets its own copy of the bytes.
    payload: parseRequest(method, Buffer.from(bytes), undefined, schema?.checker(), options).payload,
  });
  try {
    return parseAs("eval");
  } catch (error) {
    if (!isAnswerFieldError(error)) throw error;
    try {
      return parseAs("preview");
    } catch (previewError) {
      // A preview request must not have an `answer`. If both attempts fail on that field, the request is an
      // `eval` whose answer is null.
      if (!isAnswerFieldError(previewError)) throw previewError;
      return parseAs("eval", { allowNullAnswer });
    }
  }
}

function isAnswerFieldError(error: unknown): boolean {
  return error instanceof ShimmyError && error.details.fields?.answer !== undefined;
}
