import { Socket } from "node:net";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { methodNotFound, retired, toRpcError } from "./errors.ts";
import { trackFilesIfAsked } from "./file-tracker.ts";
import { type Dispatcher, loadHandler } from "./load.ts";
import { pointExecPathAtNode } from "./plain-node.ts";
import { catchStrayErrors, isRetired, trackCall } from "./stray-errors.ts";

// shimmy opens these file descriptors when it starts this process. Calls and replies avoid stdin and stdout,
// so that the evaluation function cannot corrupt a message by reading or printing.
const CALL_FD = 3;
const REPLY_FD = 4;

/**
 * Uses a handler to answer shimmy's calls. A handler is a TypeScript or JavaScript file that defines an
 * evaluation function. The file is imported when shimmy calls `shimmy/load`. `name` is the export to call, or
 * "" for the default. The handler sees `args` in `process.argv`. Resolves when shimmy closes the connection.
 */
export function serveHandler([file = "", name, ...args]: readonly string[]): Promise<void> {
  process.argv = [process.execPath, file, ...args];
  pointExecPathAtNode();
  trackFilesIfAsked();
  catchStrayErrors();
  const reader = new StreamMessageReader(new Socket({ fd: CALL_FD, writable: false }));
  // vscode-jsonrpc starts a timer to report each partly received message. Zero turns that unused timer off.
  reader.partialMessageTimeout = 0;
  const connection = createMessageConnection(
    reader,
    new StreamMessageWriter(new Socket({ fd: REPLY_FD, readable: false })),
  );
  let dispatchToHandler: Dispatcher | undefined;

  async function dispatch(method: string, request: Record<string, unknown>): Promise<unknown> {
    if (method === "shimmy/ping") return {};
    if (method === "shimmy/load") {
      dispatchToHandler = await loadHandler(file, name || undefined);
      return {};
    }
    if (!dispatchToHandler) throw methodNotFound();
    if (isRetired()) throw retired();
    return dispatchToHandler(method, request);
  }

  // The JSON-RPC `params` of every call is an array whose only element is the request.
  connection.onRequest((method, params) =>
    trackCall(() => dispatch(method, (params as [Record<string, unknown>])[0])).catch((thrown) =>
      Promise.reject(toRpcError(thrown)),
    ),
  );
  connection.listen();
  return new Promise((resolve) => connection.onClose(resolve));
}
