import { randomBytes } from "node:crypto";
import { constants } from "node:fs";
import { lstat, open, unlink } from "node:fs/promises";
import { connect, type Socket } from "node:net";
import { isListening, waitForConnection } from "./socket/dial.ts";
import { SocketLink } from "./socket/socket-link.ts";
import { streamConnection } from "./socket/stream-connection.ts";
import type { SocketTransport, TransportDefinition, TransportOptions } from "./transport.ts";

const NAMED_PIPES = process.platform === "win32";
/** This is the limit on macOS, which is lower than on Linux. */
const MAX_SOCKET_PATH_BYTES = 103;
/** Opens a file without reading or writing it. Node has no name for this flag. */
const O_PATH = 0o10000000;
const TOOLKIT_MAX_BYTES = 4095;

const ADDRESS = {
  variable: "EVAL_RPC_IPC_ENDPOINT",
  default: NAMED_PIPES ? String.raw`\\.\pipe\eval` : "/tmp/eval.sock",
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

/** Creates the ipc transport for one function. */
export function createTransport(options: TransportOptions): SocketTransport {
  const address = options.address ?? ADDRESS.default;
  const connectorFor = (path: string) => async (signal: AbortSignal) =>
    streamConnection(await (options.refusesLinks ? dialWithoutSymlinks : dialPath)(path, signal), options);
  return {
    kind: "socket",
    variable: ADDRESS.variable,
    address,
    async anotherAddress() {
      const suffix = randomBytes(5).toString("hex");
      const sibling = `${address}.${suffix}`;
      const fits = NAMED_PIPES || Buffer.byteLength(sibling) <= MAX_SOCKET_PATH_BYTES;
      return fits ? sibling : `/tmp/eval.sock.${suffix}`;
    },
    answers: (path) => isListening({ path }),
    async tidy(path) {
      // A named pipe disappears with its process. A socket file remains, and makes the next bind fail.
      if (NAMED_PIPES) return;
      const isSocket = (await lstat(path).catch(() => undefined))?.isSocket();
      if (isSocket && !(await isListening({ path }))) await unlink(path).catch(() => {});
    },
    link: (path) => new SocketLink(connectorFor(path), options.maxReplyBytes, toolkitHint),
  };
}

/** Most functions on ipc use lf_toolkit, which cuts a longer call into pieces and then fails to parse them. */
function toolkitHint(callBytes: number): string | undefined {
  if (callBytes <= TOOLKIT_MAX_BYTES) return undefined;
  const limit = `the call has ${callBytes} bytes, and lf_toolkit reads at most ${TOOLKIT_MAX_BYTES} over ipc`;
  return `${limit}; to lift that limit, run the function as a handler, for example with FUNCTION_HANDLER=evaluation_function.evaluation`;
}

function dialPath(path: string, signal: AbortSignal): Promise<Socket> {
  return waitForConnection(connect({ path }), signal);
}

/** Connects through a descriptor, so that the socket cannot be replaced by a link after it has been checked. */
async function dialWithoutSymlinks(path: string, signal: AbortSignal): Promise<Socket> {
  const file = await open(path, O_PATH | constants.O_NOFOLLOW);
  try {
    if (!(await file.stat()).isSocket()) throw new Error("not a socket");
    return await dialPath(`/proc/self/fd/${file.fd}`, signal);
  } finally {
    await file.close();
  }
}
