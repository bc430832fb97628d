// What the program under test does when AWS Lambda's Runtime API fails. A poll is the program's request to
// that API for the next event.
import { expectFailureExit, expectNoLeftovers } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { correctRequest, expectCorrectMark } from "./lambda-helpers.ts";
import type { Scenario } from "./scenario.ts";

export const lambdaApiFailures: Scenario[] = [
  {
    name: "a dropped connection is reopened",
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      await expectCorrectMark(api);
      await api.failPoll();
      await expectCorrectMark(api);
    },
  },
  ...Object.entries({
    "answers a poll with 500": (api: FakeRuntimeApi) => api.failPoll(500),
    "answers a reply with 500": (api: FakeRuntimeApi) => api.post(correctRequest("x"), { status: 500 }),
    "goes away": (api: FakeRuntimeApi) => api.waitForPolls().then(() => api.close()),
  }).map(
    ([how, fail]): Scenario => ({
      name: `if the API ${how}, it stops its workers and fails`,
      async run(fixture) {
        const { api, program } = await FakeRuntimeApi.launch(fixture);
        await fail(api);
        await expectFailureExit(program);
        await expectNoLeftovers(fixture);
      },
    }),
  ),
];
