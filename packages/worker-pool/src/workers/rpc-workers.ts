import { resolve } from "node:path";
import { loadTransport } from "@shimmy/transports";
import type { PoolOptions } from "../options.ts";
import { AddressBook } from "./address-book.ts";
import { extend } from "./environment.ts";
import { RpcWorker } from "./rpc-worker.ts";
import { pipeWire, socketWire } from "./wire.ts";
import type { WorkerFactory } from "./worker.ts";

export async function rpcWorkers(given: PoolOptions): Promise<WorkerFactory> {
  const program = extend(given.program, { EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: given.transport });
  const options = { ...given, program };
  const transport = await loadTransport(options.transport, { ...options, address: sharedAddress(options) });
  if (transport.kind === "pipe") {
    return {
      create: (number, onExit) => new RpcWorker(number, options, async () => pipeWire(transport), onExit),
      limit: Number.POSITIVE_INFINITY,
      async close() {},
    };
  }

  const addresses = new AddressBook(transport, options.log);
  const openWire = async () => socketWire(transport, await addresses.claim());
  return {
    create: (number, onExit) => new RpcWorker(number, options, openWire, onExit),
    get limit() {
      return addresses.limit;
    },
    // A function that ignored its address may have left a socket at the configured one.
    close: () => transport.tidy(transport.address),
  };
}

/** A relative socket path must name one file for shimmy and for a function that runs in another folder. */
function sharedAddress({ transport, address, program }: PoolOptions): string | undefined {
  const isRelativePath = transport === "ipc" && address !== undefined && !/^[/\\]/.test(address);
  return isRelativePath && program.cwd ? resolve(program.cwd, address) : address;
}
