// Reads the request that the user gives to `shimmy invoke` or `shimmy check` in flags.
import { describeInvalidValue } from "../settings/parse-option.ts";
import { UsageError } from "../usage-error.ts";
import type { RequestArgs } from "./request-options.ts";

/**
 * Builds a request body from `--response`, `--answer` and `--params`. Returns undefined if none of them is
 * given.
 */
export function bodyFromFlags({ response, answer, params, file }: RequestArgs): Buffer | undefined {
  if ([response, answer, params].every((value) => value === undefined)) return undefined;
  if (file !== undefined)
    throw new UsageError(
      `give the file ${JSON.stringify(file)} or the flags (--response, --answer, --params), not both`,
    );
  if (params !== undefined) assertParamsAreJson(params);

  // The text of `--params` is inserted unchanged, because parsing and re-encoding it would turn 2.0 into 2.
  // For a flag that was not given, `JSON.stringify` returns undefined, so the field is left out.
  const fields = Object.entries({
    response: JSON.stringify(response),
    answer: JSON.stringify(answer),
    params,
  })
    .filter(([, json]) => json !== undefined)
    .map(([name, json]) => `"${name}":${json}`);
  return Buffer.from(`{${fields.join(",")}}`);
}

function assertParamsAreJson(params: string): void {
  try {
    JSON.parse(params);
  } catch (cause) {
    throw new UsageError(describeInvalidValue("--params", params, `JSON, such as '{"rtol": 0.05}'`), {
      cause,
    });
  }
}
