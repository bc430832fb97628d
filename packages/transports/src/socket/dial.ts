import { once } from "node:events";
import { connect, type NetConnectOpts, type Socket } from "node:net";

const PROBE_MS = 1000;

/** Waits for a socket that is connecting. Its errors are followed by `close`, which is what callers watch. */
export async function connected(socket: Socket, signal: AbortSignal, event = "connect"): Promise<Socket> {
  socket.on("error", () => {});
  try {
    await once(socket, event, { signal });
    // Dialling a free local port again and again, a socket can be given that port and meet itself.
    const metItself =
      socket.localPort &&
      socket.localPort === socket.remotePort &&
      socket.localAddress === socket.remoteAddress;
    if (metItself) throw new Error("ECONNREFUSED");
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

export async function answers(target: NetConnectOpts): Promise<boolean> {
  try {
    (await connected(connect(target), AbortSignal.timeout(PROBE_MS))).destroy();
    return true;
  } catch (error) {
    // A Unix socket's listener whose backlog is full is busy, not gone.
    return (error as NodeJS.ErrnoException).code === "EAGAIN";
  }
}
