import { join } from "node:path";
import type { Writable } from "node:stream";
import type { Link, PipeTransport, SocketTransport } from "@shimmy/transports";
import { PrivateFolder } from "../process/private-folder.ts";
import type { WorkerProcess } from "../process/worker-process.ts";
import type { AddressClaim } from "./address-allocator.ts";
import type { CallGate } from "./call-gate.ts";
import type { ListenerPolicy } from "./listener-policy.ts";

/** Describes how shimmy reaches one worker: the setup before the worker starts, and the connection after. */
export interface Channel {
  /** The environment variables that tell the worker where to listen. */
  readonly env: Record<string, string>;
  readonly usesStdin: boolean;
  /** The folder that holds a sandboxed worker's socket file. It must be visible inside the sandbox. */
  readonly folder?: PrivateFolder;
  /**
   * Creates the transport's connection to the process. `onOutput` receives everything on stdout that is not a
   * reply.
   */
  createLink(process: WorkerProcess, onOutput: (bytes: Buffer) => void): Link;
  markReady?(): void;
  markFailedStart?(): AddressProblem | undefined;
  markStopping?(): void;
  aroundCall?<Result>(call: () => Promise<Result>): Promise<Result>;
  beforeStop?(): Promise<void> | undefined;
  /** Called when all of the worker's processes have ended. */
  release?(): Promise<void>;
}

/** Either another program took the worker's address, or the worker listened on the configured one instead. */
export type AddressProblem = "lost" | "ignored";

/** Returns the channel for a worker that is called through its stdin and stdout. */
export function pipeChannel(transport: PipeTransport): Channel {
  return {
    env: {},
    usesStdin: true,
    createLink: ({ stdin, stdout }, onOutput) =>
      transport.link({ stdin: stdin as Writable, stdout, onStray: onOutput }),
  };
}

/** Returns the channel for a worker that listens on the address that `claim` reserves. */
export function socketChannel(
  transport: SocketTransport,
  claim: AddressClaim,
  listeners: ListenerPolicy,
  calls: CallGate,
): Channel {
  const guard = listeners.guard(claim.address);
  let worker: WorkerProcess | undefined;
  let mayHoldAnotherAddress = false;
  return {
    env: { [transport.variable]: claim.address },
    usesStdin: false,
    createLink(process, onOutput) {
      worker = process;
      process.stdout.on("data", onOutput);
      const link = guard.link(process);
      // Closing the link ends the wait for a worker that will never listen at its address.
      claim.ignoredSignal.addEventListener("abort", () => link.close());
      return link;
    },
    markReady: claim.markListening,
    markFailedStart() {
      claim.markNeverListened();
      mayHoldAnotherAddress = claim.workerMayIgnoreAddress;
      if (guard.hasRefused) return "lost";
      return claim.ignoredSignal.aborted ? "ignored" : undefined;
    },
    markStopping: claim.markStopping,
    aroundCall: (call) => calls.pass(call),
    // A worker that never listened at its own address may be listening at a ready worker's, and serving that
    // worker's calls. It is therefore killed at a moment when no call is running.
    beforeStop: () => (mayHoldAnotherAddress ? calls.pause(async () => worker?.stop(0)) : undefined),
    release: claim.release,
  };
}

/**
 * Returns the channel for a sandboxed worker that listens on a socket file. The file is in a folder that no
 * other worker sees, so addresses cannot clash. `owner` is the worker's user id, if it differs from shimmy's.
 */
export function privateSocketChannel(transport: SocketTransport, owner: number | undefined): Channel {
  const folder = new PrivateFolder("worker", owner);
  const address = join(folder.path, "eval.sock");
  return {
    env: { [transport.variable]: address },
    usesStdin: false,
    folder,
    createLink({ stdout }, onOutput) {
      stdout.on("data", onOutput);
      return transport.link(address);
    },
    release: () => folder.remove().catch(() => {}),
  };
}
