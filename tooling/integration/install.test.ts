// Installs the packages as a user would: in an empty folder, with the machine's own Node and npm.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { expect, test, vi } from "vitest";
import {
  LOOPBACK_FLAGS,
  postAndGetResult,
  root,
  run,
  startProgram,
  temporaryFolder,
} from "../src/testing.ts";
import { packageFolders, readManifest } from "../src/workspace.ts";

vi.setConfig({ testTimeout: 900_000 });

/**
 * Overrides that undo what pnpm and Turborepo add to the environment. Their variables are unset, except for
 * those that configure the package registry. Folders under node_modules are removed from PATH, so that the
 * workspace's own copy of Node is not used.
 */
const USER_ENV = {
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) =>
      /^(npm|pnpm|turbo)_/i.test(name) && !/registry/i.test(name) ? [[name, undefined]] : [],
    ),
  ),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
};

/** Runs `npm install` in a new project. `installed` lists the packages and scopes in its node_modules. */
async function install(spec) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  await run("npm", ["install", "--no-audit", "--no-fund", spec], { cwd, env: USER_ENV });
  const installed = readdirSync(join(cwd, "node_modules")).filter((name) => !name.startsWith("."));
  return { cwd, installed };
}

async function pack(folder) {
  const tarball = join(temporaryFolder(), "package.tgz");
  await run("pnpm", ["pack", "--out", tarball], { cwd: join(root, folder) });
  return tarball;
}

/**
 * Commits a copy of the working tree, including uncommitted changes, to a new repository. Returns the
 * repository's URL.
 */
async function createGitRepository() {
  const cwd = temporaryFolder();
  const files = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: root,
  });
  for (const file of files.split("\0")) {
    // git also lists tracked files that have been deleted from the working tree.
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(cwd, file));
  }
  const commitConfig = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const args of [["init"], ["add", "."], [...commitConfig, "commit", "-m", "test"]])
    await run("git", args, { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

// The root package cannot be named shimmy too, because `pnpm --filter shimmy pack` would then pack both.
test.each([
  ["a packed tarball", () => pack("apps/shimmy"), "shimmy", "dist"],
  ["git", createGitRepository, "shimmy-eval", "apps/shimmy/dist"],
])(
  "shimmy installs from %s with no dependencies, and serves a request",
  async (_, createSource, name, dist) => {
    const { cwd, installed } = await install(await createSource());
    expect(installed).toEqual([name]);
    const read = (file) => readFileSync(join(cwd, "node_modules", name, file), "utf8");
    expect(JSON.parse(read("package.json")).version).toBe(readManifest("apps/shimmy").version);
    // These libraries come from the three builds: the command, its worker thread and the playground.
    for (const library of ["yargs", "piscina", "temml"])
      expect(read(`${dist}/THIRD_PARTY_NOTICES.txt`)).toContain(`\n${library} `);
    const args = [...LOOPBACK_FLAGS, join(root, "examples/javascript/evaluation.mjs")];
    const shimmy = startProgram(join(cwd, "node_modules/.bin/shimmy"), args, { cwd, env: USER_ENV });
    // A request over 256 KiB is validated on a separate thread, so the padding checks that the thread's code is
    // installed too.
    expect(await postAndGetResult(shimmy, { response: "1".padEnd(300_000), answer: 1 })).toMatchObject({
      is_correct: true,
    });
  },
);

test("@shimmy/protocol installs with only typebox, and includes its types and its JSON Schema files", async () => {
  const { cwd, installed } = await install(await pack("packages/protocol"));
  expect(installed).toEqual(["@shimmy", "typebox"]);
  // If the types were missing or too loose, tsc would fail, because the `wrong` line must be a type error.
  writeFileSync(
    join(cwd, "sdk.ts"),
    `import { EvalResult } from "@shimmy/protocol";
     import file from "@shimmy/protocol/schemas/eval-result.json" with { type: "json" };
     // @ts-expect-error
     export const wrong: EvalResult = { is_correct: "yes" };
     console.log(file.title, JSON.stringify(file.properties) === JSON.stringify(EvalResult.properties));`,
  );
  const flags = ["--strict", "--module", "nodenext", "--resolveJsonModule", "sdk.ts"];
  await run(join(root, "node_modules/.bin/tsc"), flags, { cwd });
  expect(await run("node", ["sdk.js"], { cwd, env: USER_ENV })).toBe("EvalResult true\n");
});

test.each([".", ...packageFolders().filter((folder) => folder !== "tooling")])(
  "publint reports no packaging problems in %s",
  async (folder) => {
    const { messages } = await publint({ pkgDir: join(root, folder), level: "warning" });
    expect(messages.map((message) => formatMessage(message, readManifest(folder)))).toEqual([]);
  },
);
