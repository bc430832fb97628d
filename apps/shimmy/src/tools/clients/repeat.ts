// Finds responses that do not always get the same mark.
import { ShimmyError } from "@shimmy/protocol";
import { creditOf } from "@shimmy/protocol/internal";
import pLimit from "p-limit";
import { errorReply, type FunctionClient, type LocalReply, type Repeats } from "../local-client.ts";

const STATE_ADVICE = "so the function may keep state between calls; try --worker-max-requests 1";

interface RepeatOptions {
  readonly client: FunctionClient;
  /** The same function, with a new process for each request. If given, it makes one of the evaluations. */
  readonly fresh?: FunctionClient;
  readonly times: number;
  /** How many calls may run at once, in both clients together. */
  readonly workers: number;
}

/** Returns a client that makes each evaluation several times, and replies with an error if the marks differ. */
export function repeating({ client, fresh, times, workers }: RepeatOptions): FunctionClient {
  const clients = fresh ? [client, fresh] : [client];
  const limit = pLimit(workers);
  return {
    started: async () => (await Promise.all(clients.map((each) => each.started()))).every(Boolean),
    send: (request) =>
      limit(async () => {
        const first = await client.send(request);
        if (request.command !== "eval") return first;
        const reused = [first];
        while (reused.length < times - Number(Boolean(fresh))) reused.push(await client.send(request));
        const repeats = { reused, fresh: await fresh?.send(request) };
        const difference = describeDifference(repeats);
        // A fresh worker's feedback cannot have come from another student's call.
        return difference
          ? errorReply(new ShimmyError("FUNCTION_ERROR", difference))
          : { ...(repeats.fresh ?? first), repeats };
      }),
    async close() {
      await Promise.all(clients.map((each) => each.close()));
    },
  };
}

const resultOf = ({ body }: LocalReply) => JSON.parse(body.toString()).result;

/** Two replies have the same mark if their descriptions are equal. */
function describeMark(reply: LocalReply): string {
  if (reply.error) return `an error (${reply.error.code})`;
  const result = resultOf(reply);
  if (result.is_correct) return "correct";
  const credit = creditOf(result);
  return credit === 0 ? "incorrect" : `partial credit ${credit ?? "that is invalid"}`;
}

/** Returns undefined if `describe` says the same of every reply. By default it compares their marks. */
export function describeDifference(
  { reused, fresh }: Repeats,
  subject = "marks",
  describe = describeMark,
): string | undefined {
  const outcomes = [...reused, ...(fresh ? [fresh] : [])].map(describe);
  const distinct = [...new Set(outcomes)];
  if (distinct.length === 1) return undefined;
  const counts = distinct.map((outcome) => {
    const count = outcomes.filter((each) => each === outcome).length;
    return `${outcome} ${count} ${count === 1 ? "time" : "times"}`;
  });
  const difference = `the ${subject} differ between ${outcomes.length} evaluations: ${counts.join(", ")}`;
  return new Set(outcomes.slice(0, reused.length)).size > 1
    ? difference
    : `${difference}. Only a fresh worker gave the last of these, ${STATE_ADVICE}`;
}

/**
 * Returns a warning if only the fresh worker's feedback differs. Feedback that differs every time is left
 * alone, because a language model's does.
 */
export function describeKeptFeedback(repeats: Repeats | undefined): string | undefined {
  if (!repeats?.fresh) return undefined;
  const feedbackOf = (reply: LocalReply) => JSON.stringify(resultOf(reply)?.feedback);
  const reused = new Set(repeats.reused.map(feedbackOf));
  return reused.size === 1 && !reused.has(feedbackOf(repeats.fresh))
    ? `a fresh worker gave other feedback than a reused one, ${STATE_ADVICE}`
    : undefined;
}
