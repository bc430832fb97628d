import { existsSync } from "node:fs";
import type { ShimmyError } from "@shimmy/protocol";
import { chunksToString, parseRequest } from "@shimmy/protocol/internal";
import { isJsonLinesFile, readBodies } from "../../input/bodies.ts";
import { openInput } from "../../input/open-input.ts";
import { summaryWithAdvice } from "../../runtime/advice.ts";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../usage-error.ts";
import type { LocalRequest } from "../local-client.ts";
import { bodyFromFlags } from "../request-input.ts";
import type { RequestArgs } from "../request-options.ts";
import { defaultTestFile, readTestFile, requestBodyOf } from "../test/test-file.ts";
import type { Sample } from "./context.ts";

const GENERATED_BODY = Buffer.from(JSON.stringify({ response: "1", answer: "1" }));

/**
 * Returns the samples: the requests that `shimmy check` sends to the evaluation function. They come from
 * `--response`, `--answer` and `--params`, or from the given file. If the user gave neither, they come from
 * `eval_tests.yaml`. If no sample is found, one is generated.
 */
export async function readSamples(
  args: RequestArgs,
  settings: Settings,
  warn: (message: string) => void,
): Promise<[Sample, ...Sample[]]> {
  const { file, charset } = args;
  const body = bodyFromFlags(args);
  if (body) return [toSample({ body, charset }, "the sample", settings)];
  const [first, ...others] =
    file === undefined
      ? await samplesFromTests(defaultTestFile(settings), settings, warn)
      : await samplesFromFile(file, charset, settings);
  return first
    ? [first, ...others]
    : [{ ...toSample({ body: GENERATED_BODY }, "a generated request", settings), isGenerated: true }];
}

async function samplesFromFile(
  file: string,
  charset: string | undefined,
  settings: Settings,
): Promise<Sample[]> {
  const bodies = [];
  const { stream } = await openInput(file);
  for await (const body of readBodies(stream, settings["max-message-size"], isJsonLinesFile(file)))
    bodies.push(body);
  const source = file === "-" ? "stdin" : file;
  if (bodies.length > 1)
    return bodies.map(({ bytes, line }) => toSample({ body: bytes, charset }, `${source}:${line}`, settings));
  // The report calls a single request "the sample", but an error about an invalid request names the file.
  return bodies.map(({ bytes }) => ({
    ...toSample({ body: bytes, charset }, file === "-" ? "the sample" : file, settings),
    name: "the sample",
  }));
}

/**
 * Returns the requests of the file's `eval` tests, except for tests that expect an error. The user did not
 * ask for this file to be read, so a mistake in the file is only a warning.
 */
async function samplesFromTests(
  file: string,
  settings: Settings,
  warn: (message: string) => void,
): Promise<Sample[]> {
  if (!existsSync(file)) return [];
  try {
    return (await readTestFile(file, warn, settings["allow-null-answer"]))
      .filter(({ command, expected }) => command === "eval" && "fields" in expected)
      .map((test) => toSample({ body: requestBodyOf(test) }, `${file}:${test.line}`, settings));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    warn(`cannot use the tests as samples: ${error.message}`);
    return [];
  }
}

function toSample(request: LocalRequest, name: string, settings: Settings): Sample {
  try {
    const { payload } = parseRequest("eval", Buffer.from(request.body), request.charset, undefined, {
      allowNullAnswer: settings["allow-null-answer"],
    });
    return { name, request, value: JSON.parse(chunksToString(payload)), isGenerated: false };
  } catch (cause) {
    throw new UsageError(`${name} is not a valid request: ${summaryWithAdvice(cause as ShimmyError)}`, {
      cause,
    });
  }
}
