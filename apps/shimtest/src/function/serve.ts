import { readFileSync, writeFileSync } from "node:fs";
import type { Answerer } from "./evaluator.ts";
import { headers, lines } from "./framing.ts";
import type { Traits } from "./orders.ts";

/** On the wire that the environment names. Resolves once it listens; with files, it exits instead. */
export async function serveAsTold(answerer: Answerer, traits: Traits): Promise<void> {
  if (process.env.EVAL_IO?.toLowerCase() === "file") await serveFile(answerer, process.argv.slice(-2));
  else if (process.env.EVAL_RPC_TRANSPORT === "stdio") serveStdio(answerer, traits);
  else await (await import("./serve-sockets.ts")).serveSocket(answerer, traits);
}

function serveStdio(answerer: Answerer, traits: Traits): void {
  const framing = traits.flat || traits.framing?.endsWith("lines") ? lines : headers;
  framing.read(process.stdin, async (message) => {
    const text = message.toString();
    if (traits.framing === "lenient-lines" && !text.startsWith("{")) return;
    const { reply } = await answerer.answer(text);
    if (!reply) return;
    process.stdout.write(framing.frame(reply));
    if (traits.exitsAfterEval && text.includes('"eval"')) process.exit();
  });
}

async function serveFile(answerer: Answerer, [request = "", response = ""]: string[]): Promise<void> {
  const { reply, status = 0 } = await answerer.answer(readFileSync(request, "utf8"));
  if (reply) writeFileSync(response, reply);
  process.exit(status);
}
