import { Socket } from "node:net";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { methodNotFound, toRpcError } from "./errors.ts";
import { type CallHandler, loadHandler } from "./load.ts";

// shimmy opens these descriptors when it starts this process. Calls do not use stdin and stdout, so that nothing
// the function prints or reads can disturb them.
const CALL_FD = 3;
const REPLY_FD = 4;

/**
 * Loads the TypeScript or JavaScript file that defines an evaluation function (the handler), and replies to
 * shimmy's calls. The arguments are the file, the function's name (or "" for the default), and the function's own
 * arguments. Resolves when shimmy closes the connection.
 */
export function serveHandler([file = "", name, ...args]: readonly string[]): Promise<void> {
  process.argv = [process.execPath, file, ...args];
  const reader = new StreamMessageReader(new Socket({ fd: CALL_FD, writable: false }));
  // Zero turns off the library's timer for messages that arrive slowly.
  reader.partialMessageTimeout = 0;
  const connection = createMessageConnection(
    reader,
    new StreamMessageWriter(new Socket({ fd: REPLY_FD, readable: false })),
  );
  let callHandler: CallHandler | undefined;

  async function dispatch(method: string, request: Record<string, unknown>): Promise<unknown> {
    if (method === "shimmy/ping") return {};
    if (method === "shimmy/load") {
      callHandler = await loadHandler(file, name || undefined);
      return {};
    }
    if (!callHandler) throw methodNotFound();
    return callHandler(method, request);
  }

  connection.onRequest((method, params) =>
    dispatch(method, (params as [Record<string, unknown>])[0]).catch((thrown) =>
      Promise.reject(toRpcError(thrown)),
    ),
  );
  connection.listen();
  return new Promise((resolve) => connection.onClose(resolve));
}
