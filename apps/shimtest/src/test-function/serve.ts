import { readFileSync, writeFileSync } from "node:fs";
import type { WorkerBehaviour } from "./behaviour.ts";
import type { MessageHandler } from "./evaluator.ts";
import { headerFraming, lineFraming } from "./framing.ts";

/**
 * Serves calls on the transport that the environment variables select, and resolves once the test function is
 * listening. With the file transport, the last two command-line arguments name the request and response
 * files, and the process exits after one call.
 */
export async function serve(handler: MessageHandler, behaviour: WorkerBehaviour): Promise<void> {
  if (process.env.EVAL_IO?.toLowerCase() === "file") await serveFile(handler, process.argv.slice(-2));
  else if (process.env.EVAL_RPC_TRANSPORT === "stdio") serveStdio(handler, behaviour);
  else await (await import("./serve-sockets.ts")).serveSocket(handler, behaviour);
}

function serveStdio(handler: MessageHandler, behaviour: WorkerBehaviour): void {
  // A flat message, which has no JSON-RPC envelope, is always one line on stdio.
  const usesLines = behaviour.flat || behaviour.framing?.endsWith("lines");
  const framing = usesLines ? lineFraming : headerFraming;
  framing.read(process.stdin, async (message) => {
    const text = message.toString();
    // A lenient worker ignores a line that is not a JSON object, such as a Content-Length header.
    if (behaviour.framing === "lenient-lines" && !text.startsWith("{")) return;
    const { reply } = await handler.handle(text);
    if (!reply) return;
    process.stdout.write(framing.frame(reply));
    if (behaviour.exitsAfterEval && text.includes('"eval"')) process.exit();
  });
}

async function serveFile(
  handler: MessageHandler,
  [requestFile = "", responseFile = ""]: string[],
): Promise<void> {
  const { reply, status = 0 } = await handler.handle(readFileSync(requestFile, "utf8"));
  if (reply) writeFileSync(responseFile, reply);
  process.exit(status);
}
