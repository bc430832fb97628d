import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/**
 * Stands in for a deployed function, on loopback, until the test ends. `respond` gets the parsed body and the
 * response. It returns the JSON body of a 200, unless it writes the response itself.
 */
export async function startStandIn(respond) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = await text(request);
    requests.push({ url: request.url, headers: request.headers, body, time: performance.now() });
    const reply = await respond(JSON.parse(body), response, requests.length);
    if (reply !== undefined && reply !== response) response.end(JSON.stringify(reply));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  return { url: `http://127.0.0.1:${server.address().port}/fn`, requests, close };
}
