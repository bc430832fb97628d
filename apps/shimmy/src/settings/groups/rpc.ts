import { transportNames } from "@shimmy/transports";
import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

export const RPC_SETTINGS = {
  "rpc-transport": {
    envVar: "FUNCTION_RPC_TRANSPORT",
    short: "t",
    type: types.choice(transportNames),
    default: "stdio",
    description: "How JSON-RPC calls reach the function.",
  },
  "rpc-framing": {
    envVar: "FUNCTION_RPC_FRAMING",
    type: types.choice(["auto", "header", "line"]),
    default: "auto",
    description:
      "How messages are delimited on stdio, ipc and tcp: by a Content-Length header or by a newline. Auto detects it on stdio, and means line on sockets.",
  },
  "rpc-transport-ipc-endpoint": {
    envVar: "FUNCTION_RPC_TRANSPORT_IPC_ENDPOINT",
    type: types.text("PATH"),
    defaultDescription: String.raw`/tmp/eval.sock; on Windows \\.\pipe\eval`,
    description: "The socket or named pipe on which the first ipc worker listens.",
  },
  "rpc-transport-tcp-address": {
    envVar: "FUNCTION_RPC_TRANSPORT_TCP_ADDRESS",
    type: types.hostAndPort,
    default: "127.0.0.1:7321",
    description: "The address on which the first tcp worker listens.",
  },
  "rpc-transport-http-url": {
    envVar: "FUNCTION_RPC_TRANSPORT_HTTP_URL",
    type: types.url("http"),
    default: "http://127.0.0.1:7321",
    description: "The URL at which the first http worker listens.",
  },
  "rpc-transport-ws-url": {
    envVar: "FUNCTION_RPC_TRANSPORT_WS_URL",
    type: types.url("ws"),
    default: "ws://127.0.0.1:7321",
    description: "The URL at which the first ws worker listens.",
  },
} satisfies Record<string, Setting>;
