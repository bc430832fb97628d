import { resolve } from "node:path";
import { loadTransport } from "@shimmy/transports";
import { AddressBook } from "./address-book.ts";
import { extend } from "./environment.ts";
import { RpcWorker } from "./rpc-worker.ts";
import type { WorkerSetup } from "./setup.ts";
import { StdinPolicy, StdinWatchingWorker } from "./stdin-policy.ts";
import { pipeWire, privateSocketWire, socketWire, type Wire } from "./wire.ts";
import type { WorkerFactory } from "./worker.ts";

export async function rpcWorkers(given: WorkerSetup): Promise<WorkerFactory> {
  const program = extend(given.program, { EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: given.transport });
  const options = { ...given, program };
  const { sandbox } = options;
  const transport = await loadTransport(options.transport, {
    ...options,
    address: sharedAddress(options),
    refusesLinks: Boolean(sandbox),
  });
  const stdinPolicy = new StdinPolicy(options);
  const apart = (openWire: () => Promise<Wire>): WorkerFactory => ({
    create(number, onExit) {
      const create = (keepsStdinOpen: boolean, listener: typeof onExit) =>
        new RpcWorker(number, options, openWire, listener, keepsStdinOpen);
      return transport.kind === "pipe"
        ? create(true, onExit)
        : new StdinWatchingWorker(stdinPolicy, create, onExit);
    },
    limit: Number.POSITIVE_INFINITY,
    async close() {},
  });
  if (transport.kind === "pipe") return apart(async () => pipeWire(transport));
  if (sandbox && options.transport === "ipc")
    return apart(async () => privateSocketWire(transport, sandbox.owner));

  const addresses = new AddressBook(transport, options.log);
  return {
    ...apart(async () => socketWire(transport, await addresses.claim())),
    get limit() {
      return addresses.limit;
    },
    // A function that ignored its address may have left a socket at the configured one.
    close: () => transport.tidy(transport.address),
  };
}

/** A relative socket path must name one file for shimmy and for a function that runs in another folder. */
function sharedAddress({ transport, address, program }: WorkerSetup): string | undefined {
  const isRelativePath = transport === "ipc" && address !== undefined && !/^[/\\]/.test(address);
  return isRelativePath && program.cwd ? resolve(program.cwd, address) : address;
}
