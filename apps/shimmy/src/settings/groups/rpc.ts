import { type AddressDefinition, transportNames, transports } from "@shimmy/transports";
import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

export type AddressSettingName = `rpc-transport-${string}`;
type AddressSetting = Setting & { readonly type: types.ValueType<string> };

/** How shimmy connects to long-lived workers. A transport is a kind of connection, such as stdio or TCP. */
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
      "How messages are delimited on stdio, ipc and tcp: by a Content-Length header or by a newline. With auto, shimmy detects the framing on stdio, and uses newlines on sockets.",
  },
  ...addressSettings(),
} satisfies Record<string, Setting>;

/**
 * Derives the name of a transport's address setting from the variable that passes the address to the
 * function. For example, `EVAL_RPC_TCP_ADDRESS` gives `rpc-transport-tcp-address`.
 */
export function addressSettingName({ variable }: AddressDefinition): AddressSettingName {
  return `rpc-transport-${variable.replace("EVAL_RPC_", "").toLowerCase().replaceAll("_", "-")}`;
}

/** Declares a setting for each transport that has an address. */
function addressSettings(): Record<AddressSettingName, AddressSetting> {
  const entries = transports.flatMap(({ name, address }) => {
    if (!address) return [];
    const setting: AddressSetting = {
      envVar: address.variable.replace("EVAL_RPC_", "FUNCTION_RPC_TRANSPORT_"),
      type: addressType(address),
      default: address.default,
      description: `Where the first worker listens, with the ${name} transport. Further workers are given addresses of their own.`,
    };
    return [[addressSettingName(address), setting] as const];
  });
  return Object.fromEntries(entries);
}

function addressType({ format, schemes = [] }: AddressDefinition): types.ValueType<string> {
  if (format === "url") return types.url(schemes);
  return format === "path" ? types.text("PATH") : types.hostAndPort;
}
