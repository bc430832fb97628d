// Answers every method, whatever it is sent, so that any server error is shimmy's own.
const RESULTS = {
  eval: ({ response, answer }) => ({
    is_correct: JSON.stringify(response) === JSON.stringify(answer),
    feedback: [answer],
  }),
  preview: ({ response }) => ({ preview: [response] }),
  healthcheck: () => ({ tests_passed: true, successes: [], failures: [], errors: [] }),
  chat: ({ messages, context }) => ({ output: { ...messages.at(-1), role: "ASSISTANT" }, metadata: context }),
};

let unfinished = "";
for await (const text of process.stdin.setEncoding("utf8")) {
  const lines = (unfinished + text).split("\n");
  unfinished = lines.pop();
  for (const { id, method, params } of lines
    .filter((line) => line[0] === "{")
    .map((line) => JSON.parse(line))) {
    console.log(JSON.stringify({ id, result: RESULTS[method]?.(params[0]) ?? {} }));
  }
}
