// The one place that tells Unix sockets from Windows's named pipes.
import { randomBytes } from "node:crypto";
import { constants } from "node:fs";
import { lstat, open, unlink } from "node:fs/promises";
import { connect, type Socket } from "node:net";
import { answers, connected } from "./socket/dial.ts";
import { SocketLink } from "./socket/socket-link.ts";
import { streamConnection } from "./socket/stream-connection.ts";
import type { SocketTransport, TransportOptions } from "./transport.ts";

const NAMED_PIPES = process.platform === "win32";
/** macOS has the lowest limit. */
const LONGEST_SOCKET_PATH = 103;
/** Opens a file without reading or writing it. Node has no name for this flag. */
const O_PATH = 0o10000000;

export function createTransport(options: TransportOptions): SocketTransport {
  const address = options.address ?? (NAMED_PIPES ? String.raw`\\.\pipe\eval` : "/tmp/eval.sock");
  const dial = (path: string) => async (signal: AbortSignal) =>
    streamConnection(await (options.refusesLinks ? dialNoLink : dialPath)(path, signal), options);
  return {
    kind: "socket",
    variable: "EVAL_RPC_IPC_ENDPOINT",
    address,
    async anotherAddress() {
      const suffix = randomBytes(5).toString("hex");
      const beside = `${address}.${suffix}`;
      const fits = NAMED_PIPES || Buffer.byteLength(beside) <= LONGEST_SOCKET_PATH;
      return fits ? beside : `/tmp/eval.sock.${suffix}`;
    },
    answers: (path) => answers({ path }),
    async tidy(path) {
      // A named pipe goes with its process. A socket file stays, and makes the next bind fail.
      if (NAMED_PIPES) return;
      const isSocket = (await lstat(path).catch(() => undefined))?.isSocket();
      if (isSocket && !(await answers({ path }))) await unlink(path).catch(() => {});
    },
    link: (path) => new SocketLink(dial(path), options.maxReplyBytes),
  };
}

function dialPath(path: string, signal: AbortSignal): Promise<Socket> {
  return connected(connect({ path }), signal);
}

/** Dials the very file that it has checked, so that nothing can be swapped in between. */
async function dialNoLink(path: string, signal: AbortSignal): Promise<Socket> {
  const file = await open(path, O_PATH | constants.O_NOFOLLOW);
  try {
    if (!(await file.stat()).isSocket()) throw new Error("not a socket");
    return await dialPath(`/proc/self/fd/${file.fd}`, signal);
  } finally {
    await file.close();
  }
}
