// The evaluation function for the files in files/. Its feedback is the JSON text of the request, so a stored
// file records exactly what the release sent. The response "fail" gets an error, and the response "history"
// gets a list of the earlier calls.
import { createInterface } from "node:readline";

const history = [];

function reply(method, { response, answer }, requestText) {
  if (method !== "eval" && method !== "preview") return { result: {} };
  if (response === "history") return { result: { is_correct: true, history } };
  history.push(`${method} ${response}`);
  if (response === "fail") return { error: { code: 1, message: "cannot mark «fail»" } };
  if (method === "preview") return { result: { preview: { latex: response } } };
  return {
    result: { is_correct: JSON.stringify(response) === JSON.stringify(answer), feedback: requestText },
  };
}

for await (const line of createInterface({ input: process.stdin })) {
  if (line[0] !== "{") continue;
  const { id, method, params } = JSON.parse(line);
  // The text is cut so that it fits in a workbook's cell.
  const requestText = /"params":\[(.*)]}$/s.exec(line)?.[1].slice(0, 1000);
  console.log(JSON.stringify({ id, ...reply(method, params?.[0] ?? {}, requestText) }));
}
