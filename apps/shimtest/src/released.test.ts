// The flags, JSON field names and feature names of shimtest's releases must keep working, so never
// remove any of them from these tests. A profile is the JSON file that describes a program to test. It lists
// the features whose tests should be skipped.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { readCommandLine } from "./command-line.ts";
import { readProfiles } from "./profile.ts";
import { toJsonReport } from "./suite/report.ts";

/** The features that each release added. */
const FEATURES_BY_RELEASE = {
  cb0f351: `stdio ipc tcp http ws file error-codes exit-codes start-checks forced-stop secrets output-log
  request-headers encodings params-schema h2c ready limits parallel pool-settings handshakes flat mark-spellings
  case-warnings original-feedback cases-concurrency lambda lambda-timing lambda-ids lambda-shapes freezing mued
  mued-extras chat progress openapi metrics request-log sentry`,
  "04cfb8d": `lost-cases platform worker-environment handlers warmup worker-limits cloud-run startup-log build-info
  openapi-params`,
};
const RELEASED_FEATURES = Object.values(FEATURES_BY_RELEASE).flatMap((names) => names.split(/\s+/));

test.each([
  "p.json -f cases: --filter ws --json --logs --jobs 1 --timeout 1",
  "run p.json",
  "stress p.json --seed 2 --requests 1000 --faults 1",
  "fuzz p.json --seed 2 --bodies 1 --replies 1",
  "bench p.json --rounds 1 --seconds 1 --log-level warn --chart chart.svg",
])("shimtest %s is accepted", (args) => {
  expect(readCommandLine(args.split(" "))).toMatchObject({ profiles: ["p.json"] });
});

test.each(["--help", "-h"])("shimtest %s asks for the help", (flag) => {
  expect(readCommandLine([flag])).toBe("help");
});

test("a profile may give a reason for each feature that it skips", () => {
  const file = join(temporaryFolder(), "profile.json");
  const skip = Object.fromEntries(RELEASED_FEATURES.map((feature) => [feature, `no ${feature}`]));
  writeFileSync(file, JSON.stringify({ command: process.execPath, skip }));
  expect(readProfiles([file])).toMatchObject([{ name: "profile", skip }]);
});

test("a profile may skip every released feature", () => {
  const file = join(temporaryFolder(), "profile.json");
  const profile = { name: "mine", command: process.execPath, args: ["a"], env: { A: "1" } };
  writeFileSync(file, JSON.stringify({ ...profile, skip: RELEASED_FEATURES }));
  const [{ skip, ...otherFields }] = readProfiles([file]);
  expect(otherFields).toMatchObject(profile);
  expect(Object.keys(skip)).toEqual(RELEASED_FEATURES);
});

test("--json keeps its field names for every outcome", () => {
  const common = { profile: "p", group: "g", name: "n" };
  const failure = { outcome: "fail", message: "m", log: "l" };
  const skip = { outcome: "skip", feature: "ws", reason: "r" };
  const report = toJsonReport([
    { ...common, transport: "ws", outcome: "pass", measurements: ["1 ms"] },
    { ...common, transport: "ws", ...failure, measurements: [] },
    { ...common, transport: "ws", ...skip },
  ]);
  // The released names for `transport` and `measurements` are `wire` and `figures`.
  expect(report).toStrictEqual({
    totals: [{ profile: "p", passed: 1, failed: 1, skipped: 1 }],
    verdicts: [
      { ...common, wire: "ws", outcome: "pass", figures: ["1 ms"] },
      { ...common, wire: "ws", ...failure, figures: [] },
      { ...common, wire: "ws", ...skip },
    ],
  });
});
