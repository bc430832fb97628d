import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isMissing, root, startProgram, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { freeAddress } from "../test/addresses.ts";
import { serveForSuite } from "../test/serve.ts";

const OPERATIONS_DOC = readFileSync(join(root, "docs/operations.md"), "utf8");
/** The example queries in that page, without comments and blank lines. */
const QUERIES = /```promql\n(.*?)```/s
  .exec(OPERATIONS_DOC)[1]
  .split("\n")
  .filter((line) => /^\w/.test(line));
const AUTH_HEADERS = { "api-key": "key" };

describe.skipIf(isMissing("prometheus", "--version"))("Prometheus", () => {
  // Workers are replaced after four requests, so that the metrics about restarts have data.
  const flags = ["-k", "key", "--worker-max-requests", "4"];
  const { address, send } = serveForSuite(...flags, "examples/javascript/evaluation.mjs");

  /**
   * Sends three requests: one that matches a feedback case, one that makes the function throw, and one that
   * is invalid.
   */
  async function sendTraffic() {
    const withCase = { response: 1, answer: 2, params: { cases: [{ answer: 1, feedback: "" }] } };
    for (const body of [withCase, { response: 1, answer: "no number" }, {}])
      await (await send("/", body, AUTH_HEADERS)).text();
  }

  test("the metrics pass promtool's checks, and docs/operations.md lists each of them", async () => {
    await sendTraffic();
    const input = await (await fetch(`${address()}/metrics`, { headers: AUTH_HEADERS })).text();
    const { status, stdout, stderr } = spawnSync("promtool", ["check", "metrics"], {
      input,
      encoding: "utf8",
    });
    expect([status, stdout + stderr]).toEqual([0, ""]);
    const documented = OPERATIONS_DOC.match(/(?<=^\| `)shimmy_\w+/gm);
    expect(input.match(/(?<=^# TYPE )\w+/gm).sort()).toEqual(documented.sort());
  });

  test("a Prometheus server scrapes shimmy, and every query in docs/operations.md returns a number", async () => {
    const [folder, prometheusAddress] = [temporaryFolder(), await freeAddress()];
    const job = {
      job_name: "shimmy",
      authorization: { credentials: "key" },
      static_configs: [{ targets: [new URL(address()).host] }],
    };
    writeFileSync(
      join(folder, "config.yml"),
      JSON.stringify({ global: { scrape_interval: "500ms" }, scrape_configs: [job] }),
    );
    const args = [
      "--config.file=config.yml",
      "--storage.tsdb.path=data",
      `--web.listen-address=${prometheusAddress}`,
    ];
    await startProgram("prometheus", args, { cwd: folder }).waitForOutput(/ready to receive web requests/);

    /** Sends more traffic, so that the counters rise. Returns the queries that give no finite number. */
    async function queriesWithoutData() {
      await sendTraffic();
      const replies = await Promise.all(
        QUERIES.map(async (query) =>
          (await fetch(`http://${prometheusAddress}/api/v1/query?${new URLSearchParams({ query })}`)).json(),
        ),
      );
      // Each result's `value` is a timestamp followed by a number in a string, which may be "NaN".
      return QUERIES.filter(
        (_, index) => !replies[index].data?.result.some(({ value }) => Number.isFinite(Number(value[1]))),
      );
    }
    // If no queries had been extracted from the page, the poll below would pass without checking anything.
    expect(QUERIES.length).toBeGreaterThan(5);
    await expect.poll(queriesWithoutData, { timeout: 50_000, interval: 200 }).toEqual([]);
  });
});
