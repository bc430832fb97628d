// Finds responses that do not always get the same mark.
import { ShimmyError } from "@shimmy/protocol";
import { creditOf } from "@shimmy/protocol/internal";
import pLimit from "p-limit";
import { errorReply, type FunctionClient, type LocalReply } from "../local-client.ts";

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
        const marks = [describeMark(first)];
        while (marks.length < times - Number(Boolean(fresh)))
          marks.push(describeMark(await client.send(request)));
        const difference = describeDifference(marks, fresh && describeMark(await fresh.send(request)));
        return difference ? errorReply(new ShimmyError("FUNCTION_ERROR", difference)) : first;
      }),
    async close() {
      await Promise.all(clients.map((each) => each.close()));
    },
  };
}

/** Two replies have the same mark if their descriptions are equal. */
export function describeMark({ body, error }: LocalReply): string {
  if (error) return `an error (${error.code})`;
  const { result } = JSON.parse(body.toString());
  if (result.is_correct) return "correct";
  const credit = creditOf(result);
  return credit === 0 ? "incorrect" : `partial credit ${credit ?? "that is invalid"}`;
}

/** Returns undefined if every mark is the same. `freshMark` comes from a process that has served nothing else. */
export function describeDifference(reusedMarks: readonly string[], freshMark?: string): string | undefined {
  const marks = freshMark === undefined ? reusedMarks : [...reusedMarks, freshMark];
  const distinct = [...new Set(marks)];
  if (distinct.length === 1) return undefined;
  const counts = distinct.map((mark) => {
    const count = marks.filter((each) => each === mark).length;
    return `${mark} ${count} ${count === 1 ? "time" : "times"}`;
  });
  const difference = `the marks differ between ${marks.length} evaluations: ${counts.join(", ")}`;
  return new Set(reusedMarks).size > 1
    ? difference
    : `${difference}. Only a fresh worker gave the last of these, so the function may keep state between calls; try --worker-max-requests 1`;
}
