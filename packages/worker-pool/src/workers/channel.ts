import { join } from "node:path";
import type { Writable } from "node:stream";
import type { Link, PipeTransport, SocketTransport } from "@shimmy/transports";
import { PrivateFolder } from "../process/private-folder.ts";
import type { WorkerProcess } from "../process/worker-process.ts";
import type { AddressClaim } from "./address-allocator.ts";

/** How shimmy reaches one worker: what the worker is told before it starts, and how to connect to it afterwards. */
export interface Channel {
  /** The variables that tell the worker where to listen. */
  readonly env: Record<string, string>;
  /** The reservation of the worker's address. It is present if the worker listens on a socket. */
  readonly claim?: AddressClaim;
  /** A folder that must be visible inside the worker's sandbox. */
  readonly folder?: PrivateFolder;
  /**
   * Creates the transport's connection to the process. `onOutput` receives everything on stdout that is not a
   * reply.
   */
  createLink(process: WorkerProcess, onOutput: (bytes: Buffer) => void): Link;
}

export function pipeChannel(transport: PipeTransport): Channel {
  return {
    env: {},
    createLink: ({ stdin, stdout }, onOutput) =>
      transport.link({ stdin: stdin as Writable, stdout, onStray: onOutput }),
  };
}

export function socketChannel(transport: SocketTransport, claim: AddressClaim): Channel {
  return {
    env: { [transport.variable]: claim.address },
    claim,
    createLink({ stdout }, onOutput) {
      stdout.on("data", onOutput);
      return transport.link(claim.address);
    },
  };
}

/** Puts the socket in a folder that only this sandboxed worker sees, so its address cannot clash with another's. */
export function privateSocketChannel(transport: SocketTransport, owner: number | undefined): Channel {
  const folder = new PrivateFolder("worker", owner);
  const claim: AddressClaim = {
    address: join(folder.path, "eval.sock"),
    mayBeIgnored: false,
    markListening() {},
    markNeverListened() {},
    markStopping() {},
    release: () => folder.remove().catch(() => {}),
  };
  return { ...socketChannel(transport, claim), folder };
}
