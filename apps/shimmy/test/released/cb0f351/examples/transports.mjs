import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { json, readReply, stringify } from "@shimmy/protocol";
import { createTransport } from "@shimmy/transports/tcp";

// A fake evaluation function, which answers JSON-RPC calls over TCP.
const server = createServer(async (socket) => {
  for await (const line of createInterface({ input: socket })) {
    const { id, params } = JSON.parse(line);
    socket.write(`${JSON.stringify({ id, result: { preview: params[0].response.trim() } })}\n`);
  }
});
await once(server.listen(0, "127.0.0.1"), "listening");

const address = `127.0.0.1:${server.address().port}`;
// A link is the connection to one process that runs the function.
const link = createTransport({ address, maxReplyBytes: 1_000_000 }).link(address);
await link.ready(AbortSignal.timeout(30_000));
const reply = await link.call("preview", json`{"response":${" x + 1 "},"params":{}}`);
console.log(stringify([readReply("preview", reply).text]));
link.close();
server.close();
