import { isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import type { PeerCheck } from "../transport.ts";
import { connectTcp, waitForConnection } from "./dial.ts";
import { parseAddress } from "./ports.ts";

/** Connects to a URL's host and port, with TLS if its scheme needs it. Rejects if `checkPeer` throws. */
export async function connectToUrl(
  url: string,
  signal: AbortSignal,
  checkPeer: PeerCheck | undefined,
): Promise<Socket> {
  const { host, port, secure } = parseAddress(url);
  const socket = await connectTcp({ host, port }, signal, checkPeer);
  if (!secure) return socket;
  const tlsSocket = connectTls({ socket, host, servername: isIP(host) ? undefined : host });
  return waitForConnection(tlsSocket, signal, "secureConnect");
}
