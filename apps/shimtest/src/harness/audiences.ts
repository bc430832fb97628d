// The two ways in which progress reaches a caller.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { Pending } from "./client.ts";
import { expectSame } from "./expect.ts";
import { LOOPBACK } from "./ports.ts";
import type { Trial } from "./trial.ts";

interface Step extends Readonly<Record<string, unknown>> {
  readonly stage: string;
}

export const WANTS_STREAM = { accept: "text/event-stream", "x-api-version": "0.1.1-dev" };

export const stagesOf = (steps: readonly Step[]) => steps.map(({ stage }) => stage);

interface Stream extends Pending {
  /** Resolves once the stream so far holds this text. */
  shows(text: string): Promise<unknown>;
  /** Every frame, once the stream has ended. */
  steps(): Promise<Step[]>;
}

export function openStream({ client, changes }: Trial, path: string, body: unknown): Stream {
  let received = "";
  const { request, answer } = client.open({ path, headers: WANTS_STREAM });
  request.once("response", (response) =>
    response.on("data", (chunk) => {
      received += chunk;
      changes.notify();
    }),
  );
  request.end(JSON.stringify(body));
  return {
    request,
    answer,
    shows: (wanted) => changes.until(`"${wanted}" in the stream`, () => received.includes(wanted)),
    steps: async () => framesOf((await answer).text),
  };
}

function framesOf(stream: string): Step[] {
  const frames = stream.split("\n\n").filter((frame) => frame !== "" && !frame.startsWith(":"));
  return frames.map((frame) => {
    const [, event, data = "{}"] = /^event: ([^\r\n]*)\ndata: ([^\r\n]*)$/.exec(frame) ?? [];
    const step = JSON.parse(data);
    expectSame(`the stage in the frame ${JSON.stringify(frame.slice(0, 80))}`, step.stage ?? "none", event);
    return step;
  });
}

interface Receiver {
  readonly url: string;
  readonly posts: readonly { step: Step; headers: IncomingHttpHeaders; response: ServerResponse }[];
  /** Every step, once the last has come. */
  steps(): Promise<Step[]>;
}

/** A callback receiver on loopback. One that is silent leaves the answers to the scenario. */
export async function startReceiver({ changes, ending }: Trial, isSilent = false): Promise<Receiver> {
  const posts: Receiver["posts"][number][] = [];
  const server = createServer(async (request, response) => {
    const step = await text(request)
      .then(JSON.parse)
      .catch(() => ({}));
    posts.push({ step, headers: request.headers, response });
    if (!isSilent) response.end();
    changes.notify();
  });
  await once(server.listen(0, LOOPBACK), "listening");
  ending.addEventListener("abort", () => server.close().closeAllConnections());
  const hasEnded = () => posts.some(({ step }) => step.stage === "completed" || step.stage === "failed");
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/hook`,
    posts,
    steps: () => changes.until("the last callback", () => hasEnded() && posts.map(({ step }) => step)),
  };
}
