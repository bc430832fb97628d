import { EventEmitter, on, once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/**
 * Starts a loopback server that receives the progress updates (steps) that shimmy posts to a `callbackUrl`.
 * `respond` is called for each POST, and may leave it without a response. `stages` lists the stage of every
 * step received so far, and `nextPost()` resolves to each POST in turn.
 */
export async function startReceiver(respond = (httpResponse) => httpResponse.end()) {
  const events = new EventEmitter();
  const arrivals = on(events, "post");
  const stages = [];
  const server = createServer(async (request, httpResponse) => {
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
