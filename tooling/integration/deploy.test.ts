// Static checks of the Dockerfiles, the AWS template, the Kubernetes manifests and the systemd unit in deploy/.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BINARY, isMissing, PYTHON_TOOLS_FOLDER, root, run, temporaryFolder } from "../src/testing.ts";

for (const [linter, file] of [
  ["hadolint", "Dockerfile"],
  ["hadolint", "function/Dockerfile"],
  ["cfn-lint", "template.yaml"],
]) {
  test.skipIf(isMissing(join(PYTHON_TOOLS_FOLDER, linter), "--version"))(
    `${linter} reports no problems in ${file}`,
    async () => {
      expect((await run(join(PYTHON_TOOLS_FOLDER, linter), [join(root, "deploy", file)])).trim()).toBe("");
    },
  );
}

test("the SymPy image's lock file pins every package in the example's requirements.txt", () => {
  // A line that starts with a letter or digit is a requirement, such as `name==1.0`.
  const requirementsIn = (file) => readFileSync(join(root, file), "utf8").match(/^\w\S*/gm);
  expect(requirementsIn("deploy/function/locks/function.txt")).toEqual(
    expect.arrayContaining(requirementsIn("examples/python-sympy/requirements.txt")),
  );
});

test("the SymPy example's Dockerfile copies every file that its environment variables refer to", () => {
  const dockerfile = readFileSync(join(root, "deploy/function/Dockerfile"), "utf8");
  // The file names and patterns in source paths such as `examples/python-sympy/*.py`.
  const copied = dockerfile.match(/(?<=examples\/python-sympy\/)\S+/g);
  // The file names in values such as `FUNCTION_HANDLER=/app/evaluation.py`.
  const referenced = dockerfile.match(/(?<==\/app\/)\S+/g);
  expect(readdirSync(join(root, "examples/python-sympy"))).toEqual(expect.arrayContaining(referenced));
  // The Dockerfile copies all the Python files with one `*.py` pattern.
  expect(copied).toEqual(expect.arrayContaining(referenced.map((name) => name.replace(/.*\.py$/, "*.py"))));
});

const KUBERNETES_VALIDATE = join(PYTHON_TOOLS_FOLDER, "kubernetes-validate");
const KUBERNETES_BASE = join(root, "deploy/kubernetes/base");

test.skipIf(isMissing(KUBERNETES_VALIDATE, "--version"))(
  "every manifest in deploy/kubernetes/base is listed in kustomization.yaml, and is valid",
  async () => {
    const files = readFileSync(join(KUBERNETES_BASE, "kustomization.yaml"), "utf8").match(/[\w-]+\.yaml/g);
    expect([...files, "kustomization.yaml"].sort()).toEqual(readdirSync(KUBERNETES_BASE).sort());
    const report = await run(KUBERNETES_VALIDATE, ["--strict", ...files], { cwd: KUBERNETES_BASE });
    expect(report.match(/ passed for resource /g)).toHaveLength(files.length);
  },
);

test("shimmy's longest shutdown fits in the pod's terminationGracePeriodSeconds", () => {
  const deployment = readFileSync(join(KUBERNETES_BASE, "deployment.yaml"), "utf8");
  // The seconds of SHUTDOWN_DELAY, QUEUE_TIMEOUT, FUNCTION_WORKER_SEND_TIMEOUT and
  // FUNCTION_WORKER_STOP_TIMEOUT. A shutdown may wait for each of the four in turn.
  const waits = deployment.match(/(?<=_(DELAY|TIMEOUT), value: )\d+(?=s )/g).map(Number);
  expect(waits).toHaveLength(4);
  expect(waits.reduce((sum, wait) => sum + wait)).toBeLessThan(
    Number(/GracePeriodSeconds: (\d+)/.exec(deployment)[1]),
  );
});

test.skipIf(isMissing("systemd-analyze", "--version"))(
  "systemd-analyze reports no problems in the unit",
  () => {
    // systemd-analyze checks that the command exists, and the unit's own path is not installed here.
    const unit = readFileSync(join(root, "deploy/shimmy.service"), "utf8");
    const copy = join(temporaryFolder(), "shimmy.service");
    writeFileSync(copy, unit.replace(/(?<=^ExecStart=)\S+/m, BINARY));
    // A mistyped setting only causes a warning, so the output is checked too.
    const { status, stderr } = spawnSync("systemd-analyze", ["verify", copy], { encoding: "utf8" });
    expect(stderr).not.toContain("shimmy");
    expect(status).toBe(0);
  },
);
