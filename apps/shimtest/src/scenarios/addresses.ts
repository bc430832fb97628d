// Another program, such as a second copy of the program under test, competes for a worker's address. That
// program could be a different evaluation function, so it must never be called.
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:net";
import { expectEqual, expectEvalSucceeds, expectThat } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { freePort, LOOPBACK } from "../harness/ports.ts";
import { ADDRESS_VARIABLE_SUFFIXES, SOCKET_TRANSPORTS, type SocketTransport } from "../transports.ts";
import { allRequire, type Scenario } from "./scenario.ts";

/** Listens at the first worker's address. Resolves to a function that returns the data received so far. */
export async function occupyAddress({ transport, address, signal }: Fixture): Promise<() => string> {
  let received = "";
  const server = createServer((socket) =>
    socket
      .on("error", () => {})
      .on("data", (data) => {
        received += data;
        socket.destroy();
      }),
  );
  const port = Number(address.split(":").at(-1));
  const options = transport === "ipc" ? { path: address } : { host: LOOPBACK, port };
  await once(server.listen({ ...options, signal }), "listening");
  return () => received;
}

const twoCopies: Scenario = {
  name: "two copies that start together give their workers different addresses",
  transports: SOCKET_TRANSPORTS,
  async run(fixture) {
    const behaviour = { neverReady: true };
    fixture.launch({ behaviour, env: { HTTP_PORT: String(await freePort()) } });
    fixture.launch({ behaviour });
    const variable = `EVAL_RPC_${ADDRESS_VARIABLE_SUFFIXES[fixture.transport as SocketTransport]}`;
    const first = await fixture.monitor.waitForStartOfWorker(0);
    const second = await fixture.monitor.waitForStartOfWorker(1);
    expectThat(first.env[variable] !== second.env[variable], "both workers were given the same address");
  },
};

const takeovers: Scenario[] = [
  {
    name: "a server that takes the address while the worker is starting is sent nothing",
    transports: SOCKET_TRANSPORTS,
    async run(fixture) {
      await fixture.startServer({ behaviour: (workerIndex) => ({ neverReady: workerIndex === 0 }) });
      await fixture.monitor.waitForStartOfWorker(0);
      const received = await occupyAddress(fixture);
      await expectEvalSucceeds(fixture);
      expectEqual("the data that the other server received", received(), "");
    },
  },
  {
    name: "a server that takes over the socket's path between two connections is sent nothing",
    transports: ["ipc"],
    async run(fixture) {
      await fixture.start({ behaviour: { disconnectsAfterReply: true } });
      await expectEvalSucceeds(fixture);
      rmSync(fixture.address);
      const received = await occupyAddress(fixture);
      await expectEvalSucceeds(fixture);
      expectEqual("the data that the other server received", received(), "");
    },
  },
];

// Only Linux shows which process is listening.
export const addresses = allRequire("own-workers", [
  twoCopies,
  ...(process.platform === "linux" ? takeovers : []),
]);
