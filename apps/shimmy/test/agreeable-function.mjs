// An evaluation function that replies successfully to any call, so that any server error in a test must come
// from shimmy. It reads JSON-RPC calls from stdin, one per line.
const RESULTS = {
  eval: ({ response, answer }) => ({
    is_correct: JSON.stringify(response) === JSON.stringify(answer),
    feedback: [answer],
  }),
  preview: ({ response }) => ({ preview: [response] }),
  healthcheck: () => ({ tests_passed: true, successes: [], failures: [], errors: [] }),
  chat: ({ messages, context }) => ({ output: { ...messages.at(-1), role: "ASSISTANT" }, metadata: context }),
};

let partialLine = "";
for await (const text of process.stdin.setEncoding("utf8")) {
  const lines = (partialLine + text).split("\n");
  partialLine = lines.pop();
  // Lines that do not start with "{", such as a Content-Length header, are skipped.
  const calls = lines.filter((line) => line[0] === "{").map((line) => JSON.parse(line));
  for (const { id, method, params } of calls) {
    console.log(JSON.stringify({ id, result: RESULTS[method]?.(params[0]) ?? {} }));
  }
}
