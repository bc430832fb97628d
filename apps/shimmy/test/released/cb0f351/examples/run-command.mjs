// A program that uses the packages as a library. It changes a request's id in two ways: with the `onValid`
// callback, which runs after validation, and by wrapping `runCommand`. The fake function returns the id it
// sees.
import { commandRunner, createRoutes, startServer } from "@shimmy/adapters";
import { stringify } from "@shimmy/protocol";

const runner = commandRunner(({ requestId }) => ({
  call: async () => ({ bytes: Buffer.from(JSON.stringify({ result: { preview: requestId } })) }),
  close() {},
}));
const context = { requestId: "original", signal: new AbortController().signal };
const onValid = async ({ command }) => ({ requestId: `changed for ${command}` });
console.log(stringify(await runner("preview", { bytes: Buffer.from('{"response": 1}') }, context, onValid)));

const routes = createRoutes({
  runCommand: (kind, body, context, onValid) =>
    runner(kind, body, { ...context, requestId: "wrapped" }, onValid),
  isReady: () => true,
  onRequest: ({ command, outcome }) => console.log(command, outcome),
  log: { debug() {}, info() {}, warn() {}, error() {} },
});
// `patience` is the released name for the server's timeouts, and `discourage` for turning off keep-alive.
const patience = { idle: 60_000, stall: 60_000, body: 60_000 };
const server = await startServer({ routes, host: "127.0.0.1", port: 0, maxBodyBytes: 1024, patience });
server.discourage();
const response = await fetch(`http://127.0.0.1:${server.port}/evaluate`, {
  method: "POST",
  body: '{"submission": {"type": "OTHER", "content": {"value": 1}}, "preSubmissionFeedback": {"enabled": true}}',
});
console.log((await response.json())[0].preSubmissionFeedback.preview, response.headers.get("connection"));
await server.close();
