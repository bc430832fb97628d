// What the program under test does when AWS Lambda's Runtime API fails. A poll is the program's request to
// that API for the next event.
import { expectFailureExit, expectNoProcessesOrTempFiles } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { correctRequest, expectCorrectMark } from "./lambda-helpers.ts";
import type { Scenario } from "./scenario.ts";

export const lambdaApiFailures: Scenario[] = [
  {
    name: "the program reconnects if the Runtime API drops the connection",
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      await expectCorrectMark(api);
      // Without a status, `failPoll` drops the poll's connection.
      await api.failPoll();
      await expectCorrectMark(api);
    },
  },
  ...Object.entries({
    "returns 500 to a poll for an event": (api: FakeRuntimeApi) => api.failPoll(500),
    "returns 500 when a reply is posted": (api: FakeRuntimeApi) =>
      // `post` delivers an event. `status` is what the API returns when the program posts its reply.
      api.post(correctRequest("x"), { status: 500 }),
    "shuts down": (api: FakeRuntimeApi) => api.waitForPolls().then(() => api.close()),
  }).map(
    ([failure, causeFailure]): Scenario => ({
      name: `if the Runtime API ${failure}, the program stops its workers and exits with an error`,
      async run(fixture) {
        const { api, program } = await FakeRuntimeApi.launch(fixture);
        await causeFailure(api);
        await expectFailureExit(program);
        await expectNoProcessesOrTempFiles(fixture);
      },
    }),
  ),
];
