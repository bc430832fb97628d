import { EventEmitter, on, once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** A callback receiver on loopback. `answer` decides what each post gets, if anything. */
export async function startReceiver(answer = (response) => response.end()) {
  const events = new EventEmitter();
  const arrivals = on(events, "post");
  const stages = [];
  const server = createServer(async (request, response) => {
    const step = JSON.parse(await text(request).catch(() => "{}"));
    stages.push(step.stage);
    events.emit("post", { step, headers: request.headers });
    answer(response, step);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return {
    port,
    url: `http://127.0.0.1:${port}/hook`,
    stages,
    next: async () => (await arrivals.next()).value[0],
  };
}
