import { join } from "node:path";
import type { Writable } from "node:stream";
import type { Link, PipeTransport, SocketTransport } from "@shimmy/transports";
import type { WorkerProcess } from "../process/worker-process.ts";
import type { Claim } from "./address-book.ts";
import { PrivateFolder } from "./private-folder.ts";

/** How one worker is reached: what it is told before it starts, and how to link to it after. */
export interface Wire {
  readonly env: Record<string, string>;
  readonly claim?: Claim;
  /** What a sandbox must show the worker. */
  readonly folder?: PrivateFolder;
  link(process: WorkerProcess, onOutput: (bytes: Buffer) => void): Link;
}

export function pipeWire(transport: PipeTransport): Wire {
  return {
    env: {},
    link: ({ stdin, stdout }, onStray) => transport.link({ stdin: stdin as Writable, stdout, onStray }),
  };
}

export function socketWire(transport: SocketTransport, claim: Claim): Wire {
  return {
    env: { [transport.variable]: claim.address },
    claim,
    link({ stdout }, onOutput) {
      stdout.on("data", onOutput);
      return transport.link(claim.address);
    },
  };
}

/** A socket in a folder that only this worker sees, so that no address needs to be kept track of. */
export function privateSocketWire(transport: SocketTransport, owner: number | undefined): Wire {
  const folder = new PrivateFolder("worker", owner);
  const claim: Claim = {
    address: join(folder.path, "eval.sock"),
    doubtful: false,
    listening() {},
    neverListened() {},
    stopping() {},
    release: () => folder.remove().catch(() => {}),
  };
  return { ...socketWire(transport, claim), folder };
}
