/**
 * The transports on which the evaluation function listens at an address. `ipc` is a Unix socket or named
 * pipe.
 */
export const SOCKET_TRANSPORTS = ["ipc", "tcp", "http", "ws"] as const;

/** The transports that carry JSON-RPC to a long-running worker. */
export const RPC_TRANSPORTS = ["stdio", ...SOCKET_TRANSPORTS] as const;

/**
 * Every way to call the evaluation function. With `file`, each call starts a process, which reads the
 * request from one file and writes the reply to another.
 */
export const ALL_TRANSPORTS = [...RPC_TRANSPORTS, "file"] as const;

export type Transport = (typeof ALL_TRANSPORTS)[number];

export type SocketTransport = (typeof SOCKET_TRANSPORTS)[number];

/**
 * Two environment variables hold a transport's address, and their names share this suffix. For example, with
 * `tcp`, the program under test reads `FUNCTION_RPC_TRANSPORT_TCP_ADDRESS`, and the function reads
 * `EVAL_RPC_TCP_ADDRESS`.
 */
export const ADDRESS_VARIABLE_SUFFIXES = {
  ipc: "IPC_ENDPOINT",
  tcp: "TCP_ADDRESS",
  http: "HTTP_URL",
  ws: "WS_URL",
};
