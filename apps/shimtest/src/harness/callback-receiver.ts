import type { IncomingHttpHeaders, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import type { ProgressStep } from "./event-stream.ts";
import type { Fixture } from "./fixture.ts";
import { startMockServer } from "./mock-server.ts";

/** One POST request from the program under test. */
interface CallbackPost {
  /** The progress step in the request's body, or `{}` if the body could not be read as JSON. */
  readonly step: ProgressStep;
  readonly headers: IncomingHttpHeaders;
  readonly serverResponse: ServerResponse;
}

interface CallbackReceiver {
  /** The URL to send as a request's `callbackUrl`. */
  readonly url: string;
  readonly posts: readonly CallbackPost[];
  /** Resolves to all the steps once a `completed` or `failed` step has arrived. */
  steps(): Promise<ProgressStep[]>;
}

/**
 * Starts a server that records the progress steps that the program under test posts to a request's
 * `callbackUrl`. With `holdsResponses`, the server leaves each post unanswered until the test calls
 * `serverResponse.end()` on that post.
 */
export async function startCallbackReceiver(
  fixture: Fixture,
  { holdsResponses = false } = {},
): Promise<CallbackReceiver> {
  const { waiter } = fixture;
  const posts: CallbackPost[] = [];
  const address = await startMockServer(fixture, async (request, serverResponse) => {
    const step = await text(request)
      .then(JSON.parse)
      .catch(() => ({}));
    posts.push({ step, headers: request.headers, serverResponse });
    if (!holdsResponses) serverResponse.end();
    waiter.notify();
  });
  const hasEnded = () => posts.some(({ step }) => step.stage === "completed" || step.stage === "failed");
  return {
    url: `http://${address}/hook`,
    posts,
    steps: () => waiter.until("the last callback", () => hasEnded() && posts.map(({ step }) => step)),
  };
}
