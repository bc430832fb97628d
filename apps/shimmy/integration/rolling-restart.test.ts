import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BINARY, isMissing, root, startProgram, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { freeAddress } from "../test/addresses.ts";

const HAPROXY = "/usr/sbin/haproxy";
const MOST_REQUESTS = 200_000;

function startShimmy(address) {
  const args = [
    "-H",
    "127.0.0.1",
    "-P",
    address.split(":")[1],
    "-n",
    "1",
    "--shutdown-delay",
    "3s",
    "--log-level",
    "warn",
  ];
  return startProgram(BINARY, [
    ...args,
    "--",
    process.execPath,
    join(root, "examples/javascript/function.mjs"),
  ]);
}

/** The page's own configuration, on the test's addresses. */
function startHaproxy(front, backs) {
  const [, written] = /```haproxy\n(.*?)```/s.exec(readFileSync(join(root, "docs/operations.md"), "utf8"));
  const addresses = [front, ...backs];
  const config = written.replace(/127\.0\.0\.1:808(\d)/g, (_, index) => addresses[index]);
  const file = join(temporaryFolder(), "haproxy.cfg");
  writeFileSync(file, config);
  expect(config).toContain("retries 0");
  return startProgram(HAPROXY, ["-db", "-f", file]);
}

test.skipIf(isMissing(HAPROXY, "-v"))(
  "three shimmies behind HAProxy are restarted in turn under load, and no request fails",
  { timeout: 180_000 },
  async () => {
    const [front, ...backs] = [
      await freeAddress(),
      await freeAddress(),
      await freeAddress(),
      await freeAddress(),
    ];
    const shimmies = backs.map(startShimmy);
    const status = (address) => fetch(`http://${address}/ready`).then((response) => response.status, String);
    for (const back of backs) await expect.poll(() => status(back), { timeout: 60_000 }).toBe(200);
    const haproxy = startHaproxy(front, backs);
    await expect.poll(() => status(front), { timeout: 60_000 }).toBe(200);

    const failures = [];
    let sent = 0;
    let isRestarting = true;
    async function client() {
      while (isRestarting && sent < MOST_REQUESTS) {
        const body = JSON.stringify({ response: ++sent, answer: sent });
        const answer = await fetch(`http://${front}`, { method: "POST", body }).then(
          (response) => response.text(),
          String,
        );
        if (!answer.includes('"is_correct":true')) failures.push(answer);
      }
    }
    const load = Promise.all(Array.from({ length: 8 }, client));
    try {
      for (const [index, shimmy] of shimmies.entries()) {
        await shimmy.stop();
        expect((await shimmy.ended).status).toBe(0);
        startShimmy(backs[index]);
        await haproxy.prints(new RegExp(`s${index + 1} is DOWN[^]*s${index + 1} is UP`));
      }
    } finally {
      isRestarting = false;
      await load;
    }
    expect(failures).toEqual([]);
    expect(sent).toSatisfy((count) => count > 100 && count < MOST_REQUESTS);
  },
);
