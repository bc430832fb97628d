// Builds a request from the playground's form. The JSON is assembled as text, because parsing it would turn
// 2.0 into 2.
import { byId } from "./dom.ts";

export const textArea = (id: string) => byId<HTMLTextAreaElement>(id);
export const caseRows = () => [...byId("cases").children];

function requireJson(text: string, label: string): string {
  try {
    JSON.parse(text);
    return text.trim();
  } catch {
    throw new Error(`${label} is not valid JSON.`);
  }
}

/** Encodes a response or an answer as a JSON string, unless the user has chosen to enter these as JSON. */
function valueToJson(text: string, label: string): string {
  return byId<HTMLInputElement>("as-json").checked ? requireJson(text, label) : JSON.stringify(text);
}

/** Blank text counts as `{}`. */
function requireJsonObject(text: string, label: string): string {
  const object = requireJson(text.trim() || "{}", label);
  if (!object.startsWith("{")) throw new Error(`${label} must be a JSON object.`);
  return object;
}

/** Appends a field, such as `"a": 1`, to the JSON text of an object. */
export function appendField(object: string, field: string): string {
  const fields = object.trim().slice(1, -1).trim();
  return `{${fields}${fields && ", "}${field}}`;
}

/** Returns the JSON text of a case, which is an alternative answer with its own feedback. */
function caseToJson(row: Element, index: number): string {
  // The fields are in the same order as in the `case` template in page.html.
  const [answer = "", mark, feedback, params = ""] = [
    ...row.querySelectorAll<HTMLInputElement>("[name]"),
  ].map(({ value }) => value);
  const fields = [
    `"answer": ${valueToJson(answer, `Case ${index}'s answer`)}`,
    `"feedback": ${JSON.stringify(feedback)}`,
  ];
  // "null" is the value of the "Unchanged" option, which means that the case does not override the mark.
  if (mark !== "null") fields.push(`"mark": ${mark}`);
  if (params.trim()) fields.push(`"params": ${requireJsonObject(params, `Case ${index}'s params`)}`);
  return `{${fields.join(", ")}}`;
}

/**
 * Returns the request's JSON text. If a field of the form holds invalid JSON, throws an error that names the
 * field.
 */
export function buildRequestBody(command: "eval" | "preview"): string {
  const response = `"response": ${valueToJson(textArea("response").value, "The response")}`;
  const params = requireJsonObject(textArea("params").value, "Params");
  if (command === "preview") return `{${response}, "params": ${params}}`;
  const cases = caseRows().map(caseToJson);
  const withCases = cases.length > 0 ? appendField(params, `"cases": [${cases.join(", ")}]`) : params;
  return `{${response}, "answer": ${valueToJson(textArea("answer").value, "The answer")}, "params": ${withCases}}`;
}

export function toCurlCommand(body: string): string {
  // The shell has no escapes inside single quotes, so each ' in the body is written as '\''.
  return `curl ${location.origin} --data-raw '${body.replaceAll("'", "'\\''")}'`;
}
