// Reads from Linux's /proc which sockets listen at an address, and which processes hold them. A socket is
// identified by its inode number.
import { closeSync, openSync, readdirSync, readFileSync, readlinkSync, readSync } from "node:fs";
import { isIPv4, SocketAddress } from "node:net";
import { endianness } from "node:os";
import type { Endpoint } from "@shimmy/transports";
import { hasProc } from "./proc.ts";

/** Captures a Unix socket's state, inode and path. A connection has no inode until it is accepted. */
const UNIX_ROW = /^(?:\S+ ){5}(\w+) +([1-9]\d*) (.+)$/gm;
/** The state of a Unix socket that is listening, or is bound and about to listen. */
const UNIX_UNCONNECTED = "01";
const UNIX_CONNECTED = "03";
/** Captures a TCP socket's local address, local port, state and inode. */
const TCP_ROW = /^ *\d+: (\w+):(\w+) \S+ (\w+)(?: +\S+){5} +(\d+) .*\n/gm;
const TCP_LISTENING = "0A";
/** The kernel takes milliseconds to list every TCP socket. Listeners come first, so only a little is read. */
const TCP_READ_BYTES = 512;
const PERMISSION_ERRORS = ["EACCES", "EPERM"];

/**
 * Returns the sockets that a connection to `endpoint` may have reached. The list is empty if /proc does not
 * show them, as when they are in another network namespace.
 */
export function listenersAt(endpoint: Endpoint): string[] {
  if (!hasProc) return [];
  if ("path" in endpoint) return readUnixSockets(endpoint.path, UNIX_UNCONNECTED);
  // The kernel gives a connection to the listeners whose address is the most specific.
  const { host, port } = endpoint;
  const searches = isIPv4(host)
    ? [
        ["tcp", host, "0.0.0.0"],
        ["tcp6", `::ffff:${host}`, "::"],
      ]
    : [["tcp6", host, "::"]];
  for (const [table = "", ...hosts] of searches) {
    const listeners = ifVisible(() => readTcpListeners(table, port)) ?? [];
    for (const candidate of hosts) {
      const matches = listeners.filter((listener) => listener.host === candidate);
      if (matches.length > 0) return matches.map(({ inode }) => inode);
    }
  }
  return [];
}

/** Returns the server's end of each connection to a Unix socket. For a port, the list is empty. */
export function acceptedSocketsAt(endpoint: Endpoint): string[] {
  return hasProc && "path" in endpoint ? readUnixSockets(endpoint.path, UNIX_CONNECTED) : [];
}

/** Returns the sockets that a process holds, or undefined if shimmy may not see them. */
export function socketsOf(pid: number): string[] | undefined {
  const folder = `/proc/${pid}/fd`;
  try {
    // The process may exit, or close a descriptor, at any moment.
    const names = unless(["ENOENT", "ESRCH"], () => readdirSync(folder)) ?? [];
    const targets = names.map((name) => unless(["ENOENT", "ESRCH"], () => readlinkSync(`${folder}/${name}`)));
    return targets.flatMap((target) => target?.match(/^socket:\[(\d+)\]$/)?.[1] ?? []);
  } catch (error) {
    if (hasCode(error, PERMISSION_ERRORS)) return undefined;
    throw error;
  }
}

function readUnixSockets(wantedPath: string, wantedState: string): string[] {
  const table = ifVisible(() => readFileSync("/proc/net/unix", "utf8")) ?? "";
  return [...table.matchAll(UNIX_ROW)].flatMap(([, state, inode = "", path]) =>
    state === wantedState && path === wantedPath ? inode : [],
  );
}

function readTcpListeners(table: string, port: number): { host: string; inode: string }[] {
  const buffer = Buffer.alloc(TCP_READ_BYTES);
  const listeners = [];
  const fd = openSync(`/proc/net/${table}`, "r");
  try {
    for (let text = "", size = readSync(fd, buffer); size > 0; size = readSync(fd, buffer)) {
      text += buffer.toString("latin1", 0, size);
      for (const [, host = "", hexPort = "", state, inode = ""] of text.matchAll(TCP_ROW)) {
        if (state !== TCP_LISTENING) return listeners;
        if (Number.parseInt(hexPort, 16) === port) listeners.push({ host: decodeHost(host), inode });
      }
      text = text.slice(text.lastIndexOf("\n") + 1);
    }
    return listeners;
  } finally {
    closeSync(fd);
  }
}

/** /proc shows an IP address as hexadecimal 32-bit words, each in the machine's byte order. */
function decodeHost(hex: string): string {
  const bytes = Buffer.from(hex, "hex");
  if (endianness() === "LE") bytes.swap32();
  if (bytes.length === 4) return bytes.join(".");
  const address = bytes.toString("hex").replace(/(.{4})(?!$)/g, "$1:");
  return new SocketAddress({ address, family: "ipv6" }).address;
}

/** Other errors are thrown, because a lack of file descriptors must not look like a lack of listeners. */
function ifVisible<T>(read: () => T): T | undefined {
  return unless(["ENOENT", ...PERMISSION_ERRORS], read);
}

function unless<T>(codes: readonly string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (hasCode(error, codes)) return undefined;
    throw error;
  }
}

function hasCode(error: unknown, codes: readonly string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? "");
}
