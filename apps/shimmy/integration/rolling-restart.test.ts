import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BINARY, isMissing, root, startProgram, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { freeAddress } from "../test/addresses.ts";

const HAPROXY = "/usr/sbin/haproxy";
/** Limits the load if a restart hangs. The test fails if this many requests are sent. */
const MAX_REQUESTS = 200_000;

function startShimmy(address) {
  const args = [
    "--host",
    "127.0.0.1",
    "--port",
    address.split(":")[1],
    "--max-workers",
    "1",
    // During this delay, shimmy keeps serving while `/ready` returns 503, so HAProxy can stop using it.
    "--shutdown-delay",
    "3s",
    "--log-level",
    "warn",
  ];
  return startProgram(BINARY, [
    ...args,
    "--",
    process.execPath,
    join(root, "examples/json-rpc/function.mjs"),
  ]);
}

/** Starts HAProxy with the configuration from docs/operations.md, changed to use the test's addresses. */
function startHaproxy(frontend, backends) {
  const [, documented] = /```haproxy\n(.*?)```/s.exec(readFileSync(join(root, "docs/operations.md"), "utf8"));
  // The documented frontend has port 8080, and the backends s1 to s3 have 8081 to 8083.
  const addresses = [frontend, ...backends];
  const config = documented.replace(/127\.0\.0\.1:808(\d)/g, (_, index) => addresses[index]);
  const file = join(temporaryFolder(), "haproxy.cfg");
  writeFileSync(file, config);
  // A retry by HAProxy would hide a failed request.
  expect(config).toContain("retries 0");
  // `-db` keeps HAProxy in the foreground.
  return startProgram(HAPROXY, ["-db", "-f", file]);
}

test.skipIf(isMissing(HAPROXY, "-v"))(
  "no request fails while three instances behind HAProxy are restarted in turn under load",
  { timeout: 180_000 },
  async () => {
    const [frontend, ...backends] = [
      await freeAddress(),
      await freeAddress(),
      await freeAddress(),
      await freeAddress(),
    ];
    const instances = backends.map(startShimmy);
    // Here and in `sendRequests`, `String` turns a failed fetch into text, so the promise does not reject.
    const readyStatus = (address) =>
      fetch(`http://${address}/ready`).then((response) => response.status, String);
    for (const backend of backends)
      await expect.poll(() => readyStatus(backend), { timeout: 60_000 }).toBe(200);
    const haproxy = startHaproxy(frontend, backends);
    await expect.poll(() => readyStatus(frontend), { timeout: 60_000 }).toBe(200);

    const failures = [];
    let sent = 0;
    let isRestarting = true;
    async function sendRequests() {
      while (isRestarting && sent < MAX_REQUESTS) {
        const body = JSON.stringify({ response: ++sent, answer: sent });
        const reply = await fetch(`http://${frontend}`, { method: "POST", body }).then(
          (response) => response.text(),
          String,
        );
        if (!reply.includes('"is_correct":true')) failures.push(reply);
      }
    }
    const load = Promise.all(Array.from({ length: 8 }, sendRequests));
    try {
      for (const [index, shimmy] of instances.entries()) {
        await shimmy.stop();
        expect((await shimmy.ended).status).toBe(0);
        startShimmy(backends[index]);
        // The next restart waits until HAProxy has logged this backend as down and then as up again.
        await haproxy.waitForOutput(new RegExp(`s${index + 1} is DOWN[^]*s${index + 1} is UP`));
      }
    } finally {
      isRestarting = false;
      await load;
    }
    expect(failures).toEqual([]);
    // The load must have been substantial, and must have lasted until the last restart finished.
    expect(sent).toSatisfy((count) => count > 100 && count < MAX_REQUESTS);
  },
);
