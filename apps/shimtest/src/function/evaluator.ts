import { spawn } from "node:child_process";
import type { Control } from "./control.ts";
import type { Orders, Traits } from "./orders.ts";
import { postProgress, print } from "./output.ts";
import { stdinEnd } from "./stdin.ts";

interface Payload {
  readonly response?: unknown;
  readonly answer?: unknown;
  readonly params?: Orders;
  readonly messages?: readonly { readonly content: string }[];
  readonly context?: Orders;
}

interface Outcome {
  /** Absent if the function hangs up instead. */
  readonly reply?: Buffer;
  readonly status?: number;
}

export interface Answerer {
  answer(text: string): Promise<Outcome>;
}

const NEVER = new Promise<never>(() => {});
const failure = (code: number, message: string) => `"error":${JSON.stringify({ code, message })}`;

/** Answers one message of any interface. A response is correct if it equals the answer. */
export class Evaluator implements Answerer {
  readonly #traits: Traits;
  readonly #control: Control;
  #previous: Promise<unknown> = Promise.resolve();

  constructor(traits: Traits, control: Control) {
    this.#traits = traits;
    this.#control = control;
  }

  /** One call at a time, like the single-threaded programs that it stands for. */
  answer(text: string): Promise<Outcome> {
    const outcome = this.#previous.then(() => this.#answer(text));
    this.#previous = outcome;
    return outcome;
  }

  async #answer(text: string): Promise<Outcome> {
    const message = JSON.parse(text);
    const isRpc = "jsonrpc" in message;
    if (this.#traits.splitsAtSeparators && /[\u0085\u2028\u2029]/.test(text)) throw new Error("half a line");
    const id = this.#traits.floatIds
      ? message.id.toExponential().replace("e+", "E")
      : JSON.stringify(message.id ?? message.$id);
    const method: string = message.method ?? message.command;
    const payload: Payload = this.#traits.flat ? message : isRpc ? message.params[0] : message.params;
    const orders = payload.params ?? payload.context ?? {};
    const head = isRpc ? `"jsonrpc":"2.0","id":${id}` : `${id ? `"$id":${id},` : ""}"command":"${method}"`;
    const replyWith = (member: string) => ({
      reply: Buffer.from(`{${head},${member}}`),
      status: orders.status,
    });

    if (this.#traits.needsIntegerId && !(/^[1-9]\d*$/.test(id) && Number(id) < 2 ** 31)) {
      return replyWith(failure(-32600, "Invalid id"));
    }
    const { lacksHealthcheck, lacksChat } = this.#traits;
    const optional = [lacksHealthcheck ? [] : "healthcheck", lacksChat ? [] : ["chat", "chat/health"]].flat();
    if (!["eval", "preview", ...optional].includes(method)) {
      if (this.#traits.unknownMethods === "fatal") throw new Error(`unknown method ${method}`);
      if (this.#traits.wolframErrors) return replyWith(`"error":{"message":"Unknown command: ${method}"}`);
      return this.#traits.unknownMethods ? {} : replyWith(failure(-32601, "Method not found"));
    }

    await this.#act(method, payload, { ...orders, stdout: orders.stdout?.replaceAll("$ID", id ?? "0") });
    if (orders.fault === "hang-up") return {};
    if (orders.fault === "error") return replyWith(failure(-32000, "the function objects"));
    if (orders.reply === undefined) {
      return replyWith(`"result":${orders.result ?? JSON.stringify(resultOf(method, payload, text))}`);
    }
    return { reply: Buffer.from(orders.reply.replaceAll("$ID", id ?? "0"), "latin1"), status: orders.status };
  }

  async #act(method: string, { response, answer }: Payload, orders: Orders): Promise<void> {
    if (orders.spawn) {
      spawn(process.execPath, [process.argv[1] as string, this.#control.path, "descendant"], {
        stdio: "inherit",
      });
    }
    await print(orders, this.#traits.buffersPrints === true);
    for (const message of orders.progress ?? []) await postProgress(message);
    const brief = (value: unknown) => (typeof value === "string" ? value.slice(0, 100) : typeof value);
    if (!this.#traits.quiet) {
      this.#control.report({ event: "call", method, response: brief(response), answer: brief(answer) });
    }
    if (orders.readsStdin) await stdinEnd();
    if (orders.hold) await this.#control.released();
    if (orders.fault === "exit") process.exit(orders.status ?? 1);
    if (orders.fault === "kill") process.kill(process.pid, "SIGKILL");
    if (orders.fault === "hang" || orders.fault === "kill") await NEVER;
  }
}

function resultOf(method: string, payload: Payload, text: string): object {
  const { response, answer, messages, params: orders = {} } = payload;
  if (method === "chat/health") return { capabilities: { supportsChat: true } };
  if (method === "chat") {
    return {
      output: { role: "ASSISTANT", content: messages?.at(-1)?.content },
      metadata: { members: Object.keys(payload) },
    };
  }
  if (method === "healthcheck") return { tests_passed: true, successes: [], failures: [], errors: [] };
  if (method === "preview") return { preview: { echo: response } };
  return {
    is_correct: JSON.stringify(response) === JSON.stringify(answer),
    feedback: "feedback" in orders ? orders.feedback : "from the function",
    pid: process.pid,
    echo: orders.echo ? response : undefined,
    received: orders.verbatim ? text : undefined,
    padding: orders.padding && "x".repeat(orders.padding),
  };
}
