import { EventEmitter, on, once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/**
 * Starts a loopback server that receives the progress updates (steps) that shimmy posts to a `callbackUrl`.
 * `respond(httpResponse, step)` is called for each POST, and does not have to respond. `stages` lists the
 * `stage` field of every step so far. `nextPost()` resolves to the `{ step, headers }` of each POST in turn.
 */
export async function startReceiver(respond = (httpResponse) => httpResponse.end()) {
  const events = new EventEmitter();
  const arrivals = on(events, "post");
  const stages = [];
  const server = createServer(async (request, httpResponse) => {
    // Reading the body fails if the connection closes early. That POST is recorded as an empty step.
    const step = JSON.parse(await text(request).catch(() => "{}"));
    stages.push(step.stage);
    events.emit("post", { step, headers: request.headers });
    respond(httpResponse, step);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return {
    port,
    url: `http://127.0.0.1:${port}/hook`,
    stages,
    nextPost: async () => (await arrivals.next()).value[0],
  };
}
