import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, constants, openSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { basename, dirname } from "node:path";
import type { Endpoint } from "@shimmy/transports";

/** The flag with which macOS locks a file as it opens it. Node has no constant for this flag. */
const O_EXLOCK = 0x20;
/** Some versions of Node pad an abstract socket's name to this length, so every name must have it. */
const ABSTRACT_NAME_LENGTH = 108;
/** The errors that mean that another process holds the lock. */
const HELD_ELSEWHERE = ["EADDRINUSE", "EAGAIN"];

/**
 * Keeps two pools on one machine from giving the same address to their workers. The operating system releases
 * the lock if shimmy dies.
 */
export class AddressLock {
  readonly #endpoint: Endpoint | undefined;
  #unlock: (() => void) | undefined;

  constructor(endpoint: Endpoint | undefined) {
    this.#endpoint = endpoint;
  }

  get isHeld(): boolean {
    return this.#unlock !== undefined;
  }

  /** Resolves to false if another pool holds the lock. An address that cannot be locked counts as free. */
  async acquire(): Promise<boolean> {
    try {
      this.#unlock ??= this.#endpoint ? await lock(nameOf(this.#endpoint)) : () => {};
    } catch (error) {
      if (!HELD_ELSEWHERE.includes((error as NodeJS.ErrnoException).code ?? "")) this.#unlock = () => {};
    }
    return this.isHeld;
  }

  release(): void {
    this.#unlock?.();
    this.#unlock = undefined;
  }
}

function nameOf(endpoint: Endpoint): string {
  return `shimmy-${createHash("sha256").update(identify(endpoint)).digest("hex").slice(0, 32)}`;
}

function identify(endpoint: Endpoint): string {
  if ("port" in endpoint) return `${endpoint.host.replace(/^localhost$/i, "127.0.0.1")}:${endpoint.port}`;
  if (process.platform === "win32") return endpoint.path.toLowerCase();
  // One folder can have several paths, and one path can name a different folder in each container.
  const { dev, ino } = statSync(dirname(endpoint.path), { bigint: true });
  return `${dev}:${ino}/${basename(endpoint.path)}`;
}

/** Takes the lock, and resolves to a function that releases it. */
async function lock(name: string): Promise<() => void> {
  if (process.platform === "darwin") {
    const fd = openSync(`/tmp/${name}.lock`, constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK, 0o644);
    return () => closeSync(fd);
  }
  // Only one process can listen on a named pipe or an abstract socket, and neither leaves a file behind.
  const path =
    process.platform === "win32" ? `\\\\.\\pipe\\${name}` : `\0${name}`.padEnd(ABSTRACT_NAME_LENGTH, "-");
  const server = createServer((socket) => socket.destroy()).listen({ path, exclusive: true });
  await once(server.unref(), "listening");
  server.on("error", () => {});
  return () => void server.close();
}
