import { readFileSync, writeFileSync } from "node:fs";
import type { Evaluator } from "./evaluator.ts";
import { headers, lines } from "./framing.ts";
import type { Traits } from "./orders.ts";

export function serveStdio(evaluator: Evaluator, traits: Traits): void {
  const framing = traits.flat || traits.framing?.endsWith("lines") ? lines : headers;
  framing.read(process.stdin, async (text) => {
    if (traits.framing === "lenient-lines" && !text.startsWith("{")) return;
    const { reply } = await evaluator.answer(text);
    if (!reply) return;
    process.stdout.write(framing.frame(reply));
    if (traits.exitsAfterEval && text.includes('"eval"')) process.exit();
  });
}

export async function serveFile(
  evaluator: Evaluator,
  [request = "", response = ""]: string[],
): Promise<void> {
  const { reply, status = 0 } = await evaluator.answer(readFileSync(request, "utf8"));
  if (reply) writeFileSync(response, reply);
  process.exit(status);
}
