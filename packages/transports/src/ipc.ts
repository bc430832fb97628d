// The one place that tells Unix sockets from Windows's named pipes.
import { randomBytes } from "node:crypto";
import { lstat, unlink } from "node:fs/promises";
import { connect } from "node:net";
import { answers, connected } from "./socket/dial.ts";
import { SocketLink } from "./socket/socket-link.ts";
import { streamConnection } from "./socket/stream-connection.ts";
import type { SocketTransport, TransportOptions } from "./transport.ts";

const NAMED_PIPES = process.platform === "win32";
/** macOS has the lowest limit. */
const LONGEST_SOCKET_PATH = 103;

export function createTransport(options: TransportOptions): SocketTransport {
  const address = options.address ?? (NAMED_PIPES ? String.raw`\\.\pipe\eval` : "/tmp/eval.sock");
  const dial = (path: string) => async (signal: AbortSignal) =>
    streamConnection(await connected(connect({ path }), signal), options);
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
