// Helpers for opening a client socket.
import { once } from "node:events";
import { connect, type NetConnectOpts, type Socket } from "node:net";
import type { Endpoint, PeerCheck } from "../transport.ts";

const PROBE_TIMEOUT_MS = 1000;

/**
 * Waits until a socket has connected, and destroys the socket if connecting fails. For a TLS socket, pass
 * "secureConnect" as `event`. Errors after the socket has connected are ignored, because callers watch for
 * the `close` event instead.
 */
export async function waitForConnection(
  socket: Socket,
  signal: AbortSignal,
  event = "connect",
): Promise<Socket> {
  socket.on("error", () => {});
  try {
    await once(socket, event, { signal });
    // If nothing is listening on a local port yet, the kernel may pick that same port as the source port,
    // which connects the socket to itself. This is reported as a refused connection.
    const isSelfConnection =
      socket.localPort &&
      socket.localPort === socket.remotePort &&
      socket.localAddress === socket.remoteAddress;
    if (isSelfConnection) throw new Error("ECONNREFUSED");
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** Opens a TCP connection, and rejects if `checkPeer` throws. */
export async function connectTcp(
  { host, port }: { host: string; port: number },
  signal: AbortSignal,
  checkPeer: PeerCheck | undefined,
): Promise<Socket> {
  const socket = await waitForConnection(connect({ host, port, noDelay: true }), signal);
  return checked(socket, { host: socket.remoteAddress ?? host, port }, checkPeer);
}

/** Returns the socket if `checkPeer` accepts its peer. Otherwise destroys the socket, and throws. */
export function checked(socket: Socket, peer: Endpoint, checkPeer: PeerCheck | undefined): Socket {
  try {
    checkPeer?.(peer);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** Whether something accepts connections at the target. No data is sent. */
export async function isListening(target: NetConnectOpts): Promise<boolean> {
  try {
    (await waitForConnection(connect(target), AbortSignal.timeout(PROBE_TIMEOUT_MS))).destroy();
    return true;
  } catch (error) {
    // On a Unix socket, EAGAIN means that there is a listener and its backlog is full.
    return (error as NodeJS.ErrnoException).code === "EAGAIN";
  }
}
