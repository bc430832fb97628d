import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isMissing, root, run, TOOLS } from "../src/testing.ts";

for (const [linter, file] of [
  ["hadolint", "Dockerfile"],
  ["hadolint", "function/Dockerfile"],
  ["cfn-lint", "template.yaml"],
]) {
  test.skipIf(isMissing(join(TOOLS, linter), "--version"))(`${linter} finds nothing in ${file}`, async () => {
    expect((await run(join(TOOLS, linter), [join(root, "deploy", file)])).trim()).toBe("");
  });
}

test("the example's image pins every requirement of the example", () => {
  const requirementsIn = (file) => readFileSync(join(root, file), "utf8").match(/^\w\S*/gm);
  expect(requirementsIn("deploy/function/locks/function.txt")).toEqual(
    expect.arrayContaining(requirementsIn("examples/python-sympy/requirements.txt")),
  );
});

test("the example's image copies the files that its variables name", () => {
  const dockerfile = readFileSync(join(root, "deploy/function/Dockerfile"), "utf8");
  const copied = dockerfile.match(/(?<=examples\/python-sympy\/)\S+/g);
  const named = dockerfile.match(/(?<==\/app\/)\S+/g);
  expect(readdirSync(join(root, "examples/python-sympy"))).toEqual(expect.arrayContaining(named));
  expect(copied).toEqual(expect.arrayContaining(named.map((name) => name.replace(/.*\.py$/, "*.py"))));
});

const VALIDATE = join(TOOLS, "kubernetes-validate");
const BASE = join(root, "deploy/kubernetes/base");

test.skipIf(isMissing(VALIDATE, "--version"))("every resource of the Kubernetes base is valid", async () => {
  const files = readFileSync(join(BASE, "kustomization.yaml"), "utf8").match(/[\w-]+\.yaml/g);
  expect([...files, "kustomization.yaml"].sort()).toEqual(readdirSync(BASE).sort());
  const report = await run(VALIDATE, ["--strict", ...files], { cwd: BASE });
  expect(report.match(/ passed for resource /g)).toHaveLength(files.length);
});

test("a pod's drain fits its grace period", () => {
  const deployment = readFileSync(join(BASE, "deployment.yaml"), "utf8");
  const waits = deployment.match(/(?<=_(DELAY|TIMEOUT), value: )\d+(?=s )/g).map(Number);
  expect(waits).toHaveLength(4);
  expect(waits.reduce((sum, wait) => sum + wait)).toBeLessThan(
    Number(/GracePeriodSeconds: (\d+)/.exec(deployment)[1]),
  );
});
