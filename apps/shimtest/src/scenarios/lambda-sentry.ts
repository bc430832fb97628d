import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { expectError, expectResult, expectSame, expectThat } from "../harness/expect.ts";
import { LOOPBACK } from "../harness/ports.ts";
import { RuntimeApi } from "../harness/runtime-api.ts";
import type { Trial } from "../harness/trial.ts";
import { needing } from "./scenario.ts";

const withFault = (fault?: string) => ({ response: "x", answer: "x", params: { fault } });

/** A Sentry that answers every report with this status, or with none never answers. */
async function startSentry({ changes, ending }: Trial, status?: number) {
  const reports: ServerResponse[] = [];
  const server = createServer((request, response) => {
    request.resume();
    reports.push(response);
    if (status) response.writeHead(status).end();
    changes.notify();
  });
  await once(server.listen(0, LOOPBACK), "listening");
  ending.addEventListener("abort", () => server.close().closeAllConnections());
  const env = { SENTRY_DSN: `http://key@${LOOPBACK}:${(server.address() as AddressInfo).port}/7` };
  return { env, reports };
}

export const lambdaSentry = needing("sentry", [
  {
    name: "after a timeout, the next poll does not wait for a Sentry that is silent",
    wires: ["stdio", "file"],
    needs: ["lambda-timing"],
    async run(trial) {
      const { env, reports } = await startSentry(trial);
      const { api } = await RuntimeApi.launch(trial, { env });
      await api.polled();
      expectError(trial, await api.post(withFault("hang"), { timeLeftMs: 1500 }), "TIMEOUT");
      await api.polled();
      const report = await trial.changes.until("the report", () => reports[0]);
      // The deadline comes long before the program would give up on the report.
      const next = await api.post({});
      expectThat(!report.destroyed, "it polled only after it had given up on the report");
      expectError(trial, next, "INVALID_REQUEST");
      expectResult(await api.post(withFault()), { is_correct: true });
    },
  },
  {
    name: "a key that Sentry rejects is logged once",
    async run(trial) {
      const { env, reports } = await startSentry(trial, 401);
      const { api, program } = await RuntimeApi.launch(trial, { env });
      for (const _ of [1, 2]) await api.post(withFault("exit"));
      await api.polled();
      await program.stop();
      expectSame("reports", reports.length, 2);
      expectSame("lines that name SENTRY_DSN", program.log.match(/SENTRY_DSN/g)?.length, 1);
    },
  },
]);
