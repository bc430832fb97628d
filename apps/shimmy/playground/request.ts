// Builds a request from the playground's form. The JSON is assembled as text, because parsing it would turn
// 2.0 into 2.
import { caseRows, editableCaseRows } from "./cases.ts";
import { byId } from "./dom.ts";
import { appendField, findCases, findSyntaxError } from "./json-text.ts";

export const textArea = (id: string) => byId<HTMLTextAreaElement>(id);

/** A box of the form holds something that cannot be sent. `offset` is the position in the box's text. */
export class FormError extends Error {
  readonly box: HTMLTextAreaElement;
  readonly offset: number;

  constructor(message: string, box: HTMLTextAreaElement, offset = 0) {
    super(message);
    this.box = box;
    this.offset = offset;
  }
}

function requireJson(box: HTMLTextAreaElement, label: string): string {
  const error = findSyntaxError(box.value);
  if (error) throw new FormError(`${label} is not valid JSON. ${error.message}`, box, error.offset);
  return box.value.trim();
}

/** Encodes a response or an answer as a JSON string, unless the user has chosen to enter these as JSON. */
function valueToJson(box: HTMLTextAreaElement, label: string): string {
  return byId<HTMLInputElement>("as-json").checked ? requireJson(box, label) : JSON.stringify(box.value);
}

/** Blank text counts as `{}`. */
function requireJsonObject(box: HTMLTextAreaElement, label: string): string {
  const object = box.value.trim() ? requireJson(box, label) : "{}";
  if (!object.startsWith("{")) throw new FormError(`${label} must be a JSON object.`, box);
  return object;
}

function requireFraction(box: HTMLTextAreaElement, label: string): string {
  const fraction = Number(box.value);
  if (box.value.trim() !== "" && fraction >= 0 && fraction <= 1) return String(fraction);
  throw new FormError(`${label} must be a number from 0 to 1, such as 0.5.`, box);
}

/** Returns the JSON text of a case, which is an alternative answer with its own feedback. */
function caseToJson(row: Element): string {
  const label = `Case ${caseRows().indexOf(row)}'s`;
  const box = (name: string) => row.querySelector(`[name=${name}]`) as HTMLTextAreaElement;
  const fields = [
    `"answer": ${valueToJson(box("answer"), `${label} answer`)}`,
    `"feedback": ${JSON.stringify(box("feedback").value)}`,
  ];
  // "null" is the value of the "Unchanged" option, which means that the case does not override the mark.
  const mark =
    box("mark").value === "partial" ? requireFraction(box("credit"), `${label} credit`) : box("mark").value;
  if (mark !== "null") fields.push(`"mark": ${mark}`);
  if (box("params").value.trim())
    fields.push(`"params": ${requireJsonObject(box("params"), `${label} params`)}`);
  return `{${fields.join(", ")}}`;
}

/** Adds the cases of the form's rows to `params`, after any that it already has. */
function addCases(params: string): string {
  const added = editableCaseRows().map(caseToJson);
  if (added.length === 0) return params;
  const typed = findCases(params);
  if (!typed) return appendField(params, `"cases": [${added.join(", ")}]`);
  if (!typed.items)
    throw new FormError('In Params, "cases" must be an array.', textArea("params"), typed.start);
  return `${params.slice(0, typed.start)}[${[...typed.items, ...added].join(", ")}]${params.slice(typed.end)}`;
}

/** Returns the request's JSON text, or throws a `FormError`. */
export function buildRequestBody(command: "eval" | "preview"): string {
  const response = `"response": ${valueToJson(textArea("response"), "The response")}`;
  const params = requireJsonObject(textArea("params"), "Params");
  if (command === "preview") return `{${response}, "params": ${params}}`;
  return `{${response}, "answer": ${valueToJson(textArea("answer"), "The answer")}, "params": ${addCases(params)}}`;
}

export function toCurlCommand(body: string): string {
  // The shell has no escapes inside single quotes, so each ' in the body is written as '\''.
  return `curl ${location.origin} --data-raw '${body.replaceAll("'", "'\\''")}'`;
}
