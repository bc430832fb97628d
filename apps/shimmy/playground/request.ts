// The form as a request. It is put together as text, so that 2.0 stays 2.0.
import { byId } from "./dom.ts";

export const field = (id: string) => byId<HTMLTextAreaElement>(id);
export const caseRows = () => [...byId("cases").children];

function checked(text: string, what: string): string {
  try {
    JSON.parse(text);
    return text.trim();
  } catch {
    throw new Error(`${what} is not valid JSON.`);
  }
}

function jsonOf(text: string, what: string): string {
  return byId<HTMLInputElement>("as-json").checked ? checked(text, what) : JSON.stringify(text);
}

function objectOf(text: string, what: string): string {
  const object = checked(text.trim() || "{}", what);
  if (!object.startsWith("{")) throw new Error(`${what} must be a JSON object.`);
  return object;
}

/** Adds a member to an object's text. */
export function withMember(object: string, member: string): string {
  const members = object.trim().slice(1, -1).trim();
  return `{${members}${members && ", "}${member}}`;
}

function caseOf(row: Element, index: number): string {
  const [answer = "", mark, feedback, params = ""] = [
    ...row.querySelectorAll<HTMLInputElement>("[name]"),
  ].map(({ value }) => value);
  const members = [
    `"answer": ${jsonOf(answer, `Case ${index}'s answer`)}`,
    `"feedback": ${JSON.stringify(feedback)}`,
  ];
  if (mark !== "null") members.push(`"mark": ${mark}`);
  if (params.trim()) members.push(`"params": ${objectOf(params, `Case ${index}'s params`)}`);
  return `{${members.join(", ")}}`;
}

/** Throws an Error that names the field, if one is not the JSON that it should be. */
export function bodyFor(command: "eval" | "preview"): string {
  const response = `"response": ${jsonOf(field("response").value, "The response")}`;
  const params = objectOf(field("params").value, "Params");
  if (command === "preview") return `{${response}, "params": ${params}}`;
  const cases = caseRows().map(caseOf);
  const withCases = cases.length > 0 ? withMember(params, `"cases": [${cases.join(", ")}]`) : params;
  return `{${response}, "answer": ${jsonOf(field("answer").value, "The answer")}, "params": ${withCases}}`;
}

export function asCurl(body: string): string {
  return `curl ${location.origin} --data-raw '${body.replaceAll("'", "'\\''")}'`;
}
