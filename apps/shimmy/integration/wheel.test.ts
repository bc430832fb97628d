// Installs the wheel as a lecturer would: outside the checkout, and with no Node on the PATH.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isMissing, PYTHON_TOOLS_FOLDER, root, run, temporaryFolder } from "@shimmy/tooling/testing";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { readPage } from "../test/docs/pages.ts";
import { runPage } from "../test/docs/run-page.ts";

const WHEELS = "apps/shimmy/dist/wheels";
const tool = (name) => join(PYTHON_TOOLS_FOLDER, name);
const lacksTool = (name) => isMissing(tool(name), "--version");

/** The wheel for this machine, which `pnpm test:integration` builds before the tests run. */
function findWheel() {
  const architecture = { x64: "x86_64", arm64: "aarch64" }[process.arch];
  const name = readdirSync(join(root, WHEELS)).find((file) => file.match(`manylinux.*${architecture}.whl$`));
  return join(root, WHEELS, name);
}

/** The interpreter's own path, because a version manager's wrapper script needs the usual PATH. */
const realPython = () =>
  execFileSync("python3", ["-c", "import sys; print(sys._base_executable, end='')"], { encoding: "utf8" });

/** Returns the variables of a new user, whose PATH has only the named programs. */
function userEnvironment(...programs) {
  const [HOME, PATH] = [temporaryFolder(), temporaryFolder()];
  for (const name of programs) {
    const path = name === "python3" ? realPython() : execFileSync("which", [name], { encoding: "utf8" });
    symlinkSync(path.trim(), join(PATH, name));
  }
  const unset = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
  return { ...unset, HOME, PATH, PIP_NO_INDEX: "1", UV_OFFLINE: "1" };
}

/** Creates a function whose feedback is the environment that it runs in. Returns its folder. */
function createPrefixFunction() {
  const cwd = temporaryFolder();
  const source = `import sys
def evaluation_function(response, answer, params):
    return {"is_correct": True, "feedback": sys.prefix}`;
  writeFileSync(join(cwd, "evaluation.py"), source);
  return cwd;
}

const INVOKE = ["invoke", "--response", "1", "--answer", "1"];
const feedbackOf = (output) => JSON.parse(output).result.feedback;

describe.skipIf(process.platform !== "linux" || isMissing("python3", "-c", "import ensurepip"))(
  "the wheel",
  { timeout: 180_000 },
  () => {
    test("following the README gives a marked paper and its report", async () => {
      const folder = temporaryFolder();
      cpSync(findWheel(), join(folder, WHEELS, findWheel().split("/").at(-1)));
      const env = userEnvironment("bash", "mkdir", "python3");
      // The commands that need Node have already built the wheel.
      const blocks = readPage("README.md").blocks.map((block) => ({
        ...block,
        text: block.text.replace(/^npx .*/gm, ""),
      }));
      await runPage(blocks, { folder, env, ports: {} });

      const read = (name) => readFileSync(join(env.HOME, "quiz", name), "utf8");
      expect(parse(read("marks.csv"), { columns: true, bom: true })).toMatchObject([
        { name: "Ada", total: "3" },
        { name: "Sam", total: "1", "Q1 feedback": "Too low." },
        { name: "Zoe", total: "2", "Q2 feedback": "Too high." },
      ]);
      expect(read("report.html")).toMatch(/<svg.*Q1.*Q2/s);

      const python = join(env.HOME, "shimmy-env/bin/python");
      const script = "import shimmy_eval; print(shimmy_eval.__path__[0], end='')";
      const module = await run(python, ["-c", script], { cwd: folder, env });
      expect(existsSync(join(module, "py.typed"))).toBe(true);
    });

    test.skipIf(lacksTool("pipx"))(
      "after pipx install, a handler runs on the wheel's Python only if there is no other",
      async () => {
        const env = userEnvironment();
        const pipx = { PIPX_HOME: join(env.HOME, "pipx"), PIPX_BIN_DIR: env.PATH };
        await run(tool("pipx"), ["install", findWheel()], { env: { ...env, ...pipx } });

        const cwd = createPrefixFunction();
        const ownPrefix = join(pipx.PIPX_HOME, "venvs/shimmy-eval");
        expect(feedbackOf(await run("shimmy", INVOKE, { cwd, env }))).toBe(ownPrefix);
        symlinkSync(realPython(), join(env.PATH, "python3"));
        expect(feedbackOf(await run("shimmy", INVOKE, { cwd, env }))).not.toBe(ownPrefix);
      },
    );

    test.skipIf(lacksTool("uvx"))("uvx runs a handler in the wheel's environment", async () => {
      const env = userEnvironment();
      const args = ["--python", realPython(), "--from", findWheel(), "shimmy", ...INVOKE];
      expect(feedbackOf(await run(tool("uvx"), args, { cwd: createPrefixFunction(), env }))).toContain(
        env.HOME,
      );
    });

    test.skipIf(lacksTool("twine"))("twine accepts the metadata", async () => {
      expect(await run(tool("twine"), ["check", "--strict", findWheel()])).toContain("PASSED");
    });

    test.skipIf(lacksTool("check-wheel-contents"))("check-wheel-contents reports no problems", async () => {
      expect(await run(tool("check-wheel-contents"), [findWheel()])).toContain(": OK");
    });

    test.skipIf(lacksTool("auditwheel"))("auditwheel agrees with the platform tag", async () => {
      const report = (await run(tool("auditwheel"), ["show", findWheel()])).replace(/\s+/g, " ");
      const [tag] = /manylinux\w+/.exec(findWheel());
      expect(report).toContain(`is consistent with the following platform tag: "${tag}"`);
    });

    test.skipIf(isMissing(tool("wheel"), "version"))(
      "every file matches its recorded hash, and the licences are included",
      async () => {
        const folder = temporaryFolder();
        await run(tool("wheel"), ["unpack", "--dest", folder, findWheel()]);
        const [stem] = readdirSync(folder);
        const read = (name) => readFileSync(join(folder, stem, `${stem}.dist-info/licenses`, name), "utf8");
        expect(read("LICENSE.node")).toContain("Copyright Node.js contributors");
        expect(read("THIRD_PARTY_NOTICES.txt")).toContain("\nyargs ");
      },
    );
  },
);
