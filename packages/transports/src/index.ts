import type { Transport, TransportOptions } from "./transport.ts";

export {
  type Framing,
  type Link,
  LinkError,
  type Pipes,
  type PipeTransport,
  type SocketTransport,
  type Transport,
  type TransportOptions,
} from "./transport.ts";

const MODULES = {
  stdio: () => import("./stdio.ts"),
  ipc: () => import("./ipc.ts"),
  tcp: () => import("./tcp.ts"),
  http: () => import("./http.ts"),
  ws: () => import("./ws.ts"),
};

export type TransportName = keyof typeof MODULES;

export const transportNames = Object.keys(MODULES) as readonly TransportName[];

/** Loads only the named transport, since the HTTP and WebSocket clients are slow to load. */
export async function loadTransport(name: TransportName, options: TransportOptions): Promise<Transport> {
  return (await MODULES[name]()).createTransport(options);
}
