// Another program can take a worker's address before the worker listens, or between two connections. That
// program may be a different evaluation function, so each new connection is checked before it is used.
import { statSync } from "node:fs";
import type { Endpoint, Link, SocketTransport } from "@shimmy/transports";
import type { PoolListener } from "../events.ts";
import { readProcess } from "../process/proc.ts";
import { acceptedSocketsAt, listenersAt, socketsOf } from "../process/sockets.ts";
import type { WorkerProcess } from "../process/worker-process.ts";

/**
 * A wrapper such as `docker run` has a daemon listen on its behalf. That is assumed once, this many times in a
 * row, another program's listener has come with a worker and gone when the worker was stopped.
 */
const STARTS_TO_TRUST_PROXY = 2;

/** Whose processes hold a set of sockets. It is `unknown` if /proc cannot tell. */
type Owner = "workers" | "others" | "both" | "unknown";

/** Holds what the guards of one pool share. */
export class ListenerPolicy {
  readonly transport: SocketTransport;
  readonly emit: PoolListener;
  /** Any of them may answer, because a function that ignores its address takes over an earlier worker's. */
  readonly #workers = new Set<WorkerProcess>();
  #proxiedStarts = 0;

  constructor(transport: SocketTransport, emit: PoolListener) {
    this.transport = transport;
    this.emit = emit;
  }

  get trustsProxy(): boolean {
    return this.#proxiedStarts >= STARTS_TO_TRUST_PROXY;
  }

  /** Call this before the worker's process starts. */
  guard(address: string): ListenerGuard {
    return new ListenerGuard(this, address);
  }

  add(worker: WorkerProcess): void {
    this.#workers.add(worker);
    void worker.treeExited.then(() => this.#workers.delete(worker));
  }

  /** `first` is searched first, because it usually holds the sockets. */
  ownerOf(sockets: readonly string[], first: WorkerProcess): Owner {
    if (sockets.length === 0) return "unknown";
    const remaining = new Set(sockets);
    let isAnyHidden = false;
    for (const worker of new Set([first, ...this.#workers])) {
      for (const { pid } of worker.scan().filter(({ isAlive }) => isAlive)) {
        const held = socketsOf(pid);
        // A process that is exiting has no memory left, and its descriptors are hidden too.
        isAnyHidden ||= !held && Boolean(readProcess(pid)?.virtualBytes);
        for (const socket of held ?? []) remaining.delete(socket);
        if (remaining.size === 0) return "workers";
      }
    }
    if (isAnyHidden) return "unknown";
    return remaining.size < sockets.length ? "both" : "others";
  }

  /** Records whether the program that was refused at `address` stops listening when the worker ends. */
  async watchForProxy(worker: WorkerProcess, address: string): Promise<void> {
    await worker.treeExited;
    this.#proxiedStarts = (await this.transport.answers(address)) ? 0 : this.#proxiedStarts + 1;
  }

  recordOwnListener(): void {
    this.#proxiedStarts = 0;
  }
}

/** Checks the connections to one worker, and closes the link if one of them reaches another program. */
export class ListenerGuard {
  hasRefused = false;
  readonly #policy: ListenerPolicy;
  readonly #address: string;
  /** The listeners that have been accepted, or that cannot be reached. */
  readonly #harmless = new Set<string>();
  /** The socket file of the latest accepted connection. */
  #file: string | undefined;
  #hasConnected = false;

  constructor(policy: ListenerPolicy, address: string) {
    this.#policy = policy;
    this.#address = address;
    // /proc lists a socket under its path even if its file has been deleted, or is in another container.
    const endpoint = policy.transport.endpointOf?.(address);
    if (!endpoint || !("path" in endpoint)) return;
    try {
      const existing = listenersAt(endpoint);
      if (!identifyFile(endpoint)) this.#harmless = new Set(existing);
    } catch {
      // Without the list, the guard is only stricter.
    }
  }

  link(worker: WorkerProcess): Link {
    this.#policy.add(worker);
    const link = this.#policy.transport.link(this.#address, (peer) => {
      if (this.#accepts(peer, worker)) return;
      this.hasRefused = true;
      link.close();
      const message = "another program may have taken a worker's address, so the worker will be replaced";
      if (this.#hasConnected) this.#policy.emit({ type: "warning", message });
      throw new Error("another program is listening");
    });
    return link;
  }

  #accepts(peer: Endpoint, worker: WorkerProcess): boolean {
    const file = identifyFile(peer);
    if (file && file === this.#file) return true;
    let listeners = listenersAt(peer).filter((socket) => !this.#harmless.has(socket));
    let owner = this.#policy.ownerOf(listeners, worker);
    // Some servers close their listener as soon as they have accepted a connection, perhaps during the search.
    if (owner === "others") listeners = listenersAt(peer).filter((socket) => listeners.includes(socket));
    if (listeners.length === 0) owner = this.#policy.ownerOf(acceptedSocketsAt(peer), worker);

    if (owner === "workers") this.#policy.recordOwnListener();
    else if (this.#hasConnected) return owner === "unknown" && file === this.#file && listeners.length === 0;
    else if (owner === "both") return false;
    else if (owner === "others" && !this.#policy.trustsProxy) {
      void this.#policy.watchForProxy(worker, this.#address);
      return false;
    }
    // A first listener whose owner is unknown is accepted too, because the address was free before the start.
    for (const socket of listeners) this.#harmless.add(socket);
    this.#file = file;
    this.#hasConnected = true;
    return true;
  }
}

/** Returns a value that changes if a socket file is replaced. A port and a named pipe have no file. */
function identifyFile(endpoint: Endpoint): string | undefined {
  if (!("path" in endpoint) || process.platform === "win32") return undefined;
  const file = statSync(endpoint.path, { bigint: true, throwIfNoEntry: false });
  return file && `${file.dev}:${file.ino}:${file.mtimeNs}`;
}
