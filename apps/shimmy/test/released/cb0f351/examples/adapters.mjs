import { commandRunner, createRoutes, startServer } from "@shimmy/adapters";

// A session makes one request's calls to the evaluation function. This fake marks every response as wrong.
const openSession = () => ({
  call: async () => ({ bytes: Buffer.from('{"result": {"is_correct": false}}') }),
  close() {},
});
const log = { debug() {}, info() {}, warn() {}, error: console.error };
const routes = createRoutes({ runCommand: commandRunner(openSession), isReady: () => true, log });
const server = await startServer({ routes, host: "127.0.0.1", port: 0, maxBodyBytes: 1024 });

for (const body of ['{"response": 1, "answer": 2}', '{"response": 1}']) {
  const response = await fetch(`http://127.0.0.1:${server.port}`, { method: "POST", body });
  const { result, error } = await response.json();
  console.log(response.status, result ?? Object.keys(error.fields));
}
await server.close();
