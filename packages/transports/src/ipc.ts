import { randomBytes } from "node:crypto";
import { constants } from "node:fs";
import { lstat, open, unlink } from "node:fs/promises";
import { connect, type Socket } from "node:net";
import { checked, isListening, waitForConnection } from "./socket/dial.ts";
import { SocketLink } from "./socket/socket-link.ts";
import { streamConnection } from "./socket/stream-connection.ts";
import type { PeerCheck, SocketTransport, TransportDefinition, TransportOptions } from "./transport.ts";

const USES_NAMED_PIPES = process.platform === "win32";
/** The longest socket path that macOS allows. Linux allows slightly more. */
const MAX_SOCKET_PATH_BYTES = 103;
/** Linux's flag to open a file without reading or writing it. Node has no constant for this flag. */
const O_PATH = 0o10000000;
/** The largest call that lf_toolkit, Lambda Feedback's Python library, can read over ipc. */
const LF_TOOLKIT_MAX_CALL_BYTES = 4095;

const ADDRESS = {
  variable: "EVAL_RPC_IPC_ENDPOINT",
  default: USES_NAMED_PIPES ? String.raw`\\.\pipe\eval` : "/tmp/eval.sock",
  format: "path",
} as const;

/** JSON-RPC on a Unix socket, or on a named pipe on Windows. */
export const ipc: TransportDefinition<"ipc"> = {
  name: "ipc",
  address: ADDRESS,
  supportsFlatMessages: false,
  needsNetwork: false,
  create: createTransport,
};

/** Creates the ipc transport for one evaluation function. */
export function createTransport(options: TransportOptions): SocketTransport {
  const address = options.address ?? ADDRESS.default;
  // `refusesLinks` is the deprecated name of `refusesSymlinks`.
  const refusesSymlinks = options.refusesSymlinks ?? options.refusesLinks;
  const connectorFor = (path: string, checkPeer?: PeerCheck) => async (signal: AbortSignal) => {
    const socket = await (refusesSymlinks ? connectWithoutSymlinks : connectToPath)(path, signal);
    return streamConnection(checked(socket, { path }, checkPeer), options);
  };
  return {
    kind: "socket",
    variable: ADDRESS.variable,
    address,
    async anotherAddress() {
      const suffix = randomBytes(5).toString("hex");
      const sibling = `${address}.${suffix}`;
      // If the suffix makes the path too long for a socket, a short path in /tmp is used instead.
      const fits = USES_NAMED_PIPES || Buffer.byteLength(sibling) <= MAX_SOCKET_PATH_BYTES;
      return fits ? sibling : `/tmp/eval.sock.${suffix}`;
    },
    // `answers` reports whether any process is listening at the path.
    answers: (path) => isListening({ path }),
    async tidy(path) {
      // A listener that has exited may leave its socket file behind, which would make the next bind fail. A
      // named pipe needs no cleanup, because it disappears with its process.
      if (USES_NAMED_PIPES) return;
      const isSocket = (await lstat(path).catch(() => undefined))?.isSocket();
      if (isSocket && !(await isListening({ path }))) await unlink(path).catch(() => {});
    },
    endpointOf: (path) => ({ path }),
    link: (path, checkPeer) =>
      new SocketLink(connectorFor(path, checkPeer), options.maxReplyBytes, lfToolkitSizeHint),
  };
}

/**
 * Returns a hint to show if a call of this size fails, or undefined for a small call. Most functions on ipc
 * use lf_toolkit, which reads a large call in pieces and then fails to parse each piece.
 */
function lfToolkitSizeHint(callBytes: number): string | undefined {
  if (callBytes <= LF_TOOLKIT_MAX_CALL_BYTES) return undefined;
  const limit = `the call has ${callBytes} bytes, and lf_toolkit reads at most ${LF_TOOLKIT_MAX_CALL_BYTES} over ipc`;
  return `${limit}; to lift that limit, run the function as a handler, for example with FUNCTION_HANDLER=evaluation_function.evaluation`;
}

function connectToPath(path: string, signal: AbortSignal): Promise<Socket> {
  return waitForConnection(connect({ path }), signal);
}

/**
 * Connects to a socket, and rejects if the last part of `path` is a symbolic link. The file-type check and
 * the connection use the same file descriptor, so replacing the socket after the check has no effect. This
 * works on Linux only.
 */
async function connectWithoutSymlinks(path: string, signal: AbortSignal): Promise<Socket> {
  const file = await open(path, O_PATH | constants.O_NOFOLLOW);
  try {
    if (!(await file.stat()).isSocket()) throw new Error("not a socket");
    return await connectToPath(`/proc/self/fd/${file.fd}`, signal);
  } finally {
    await file.close();
  }
}
