import { ShimmyError } from "@shimmy/protocol";
import { type ParsedRequest, parseRequest } from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { joinObject } from "../json-object.ts";
import type { FileQuestion } from "./questions-file.ts";

/** Throws if the server would reject the question's params, or would skip one of its cases or their marks. */
export function checkParams({ params, errorAt }: FileQuestion, schema: ParamsSchema | undefined): void {
  const body = Buffer.from(`{"response":"","answer":"","params":${joinObject(params)}}`);
  let request: ParsedRequest;
  try {
    request = parseRequest("eval", body, undefined, schema?.checker());
  } catch (error) {
    if (!(error instanceof ShimmyError)) throw error;
    const [field = "params"] = Object.keys(error.details.fields ?? {});
    throw errorAt(field.split(/[.[\]]+/), `the params are invalid: ${error.summary}`);
  }
  for (const [index, entry] of request.cases.entries()) {
    const path = ["params", "cases", String(index)];
    if ("problem" in entry) throw errorAt(path, `this case cannot be used: ${entry.problem}`);
    if (entry.mark === "invalid")
      throw errorAt(
        [...path, "mark"],
        `"mark" must be a number from 0 to 1, the share of the question's points`,
      );
    if (entry.hasUnusableParams)
      throw errorAt([...path, "params"], '"params" must have the form "key: value"');
  }
}
