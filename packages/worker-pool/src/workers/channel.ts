import { join } from "node:path";
import type { Writable } from "node:stream";
import type { Link, PipeTransport, SocketTransport } from "@shimmy/transports";
import { PrivateFolder } from "../process/private-folder.ts";
import type { WorkerProcess } from "../process/worker-process.ts";
import type { AddressClaim } from "./address-allocator.ts";
import type { ListenerGuard, ListenerPolicy } from "./listener-policy.ts";

/** Describes how shimmy reaches one worker: the setup before the worker starts, and the connection after. */
export interface Channel {
  /** The environment variables that tell the worker where to listen. */
  readonly env: Record<string, string>;
  /** The reservation of the worker's address. It is present if the worker listens on a socket. */
  readonly claim?: AddressClaim;
  /** Keeps the link from using another program that listens at the worker's address. */
  readonly guard?: ListenerGuard;
  /** The folder that holds a sandboxed worker's socket file. It must be visible inside the sandbox. */
  readonly folder?: PrivateFolder;
  /**
   * Creates the transport's connection to the process. `onOutput` receives everything on stdout that is not a
   * reply.
   */
  createLink(process: WorkerProcess, onOutput: (bytes: Buffer) => void): Link;
}

/** Returns the channel for a worker that is called through its stdin and stdout. */
export function pipeChannel(transport: PipeTransport): Channel {
  return {
    env: {},
    createLink: ({ stdin, stdout }, onOutput) =>
      transport.link({ stdin: stdin as Writable, stdout, onStray: onOutput }),
  };
}

/** Returns the channel for a worker that listens on the address that `claim` reserves. */
export function socketChannel(
  transport: SocketTransport,
  claim: AddressClaim,
  listeners?: ListenerPolicy,
): Channel {
  const guard = listeners?.guard(claim.address);
  return {
    env: { [transport.variable]: claim.address },
    claim,
    guard,
    createLink(process, onOutput) {
      process.stdout.on("data", onOutput);
      return guard?.link(process) ?? transport.link(claim.address);
    },
  };
}

/**
 * Returns the channel for a sandboxed worker that listens on a socket file. The file is in a folder that no
 * other worker sees, so addresses cannot clash. `owner` is the worker's user id, if it differs from shimmy's.
 */
export function privateSocketChannel(transport: SocketTransport, owner: number | undefined): Channel {
  const folder = new PrivateFolder("worker", owner);
  // No `AddressAllocator` tracks this address, so the `mark` methods have nothing to record.
  const claim: AddressClaim = {
    address: join(folder.path, "eval.sock"),
    workerMayIgnoreAddress: false,
    markListening() {},
    markNeverListened() {},
    markStopping() {},
    release: () => folder.remove().catch(() => {}),
  };
  return { ...socketChannel(transport, claim), folder };
}
