// pnpm start: serves the JavaScript example on loopback, and prints a request to try. Arguments are passed to
// shimmy.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { turbo } from "./turbo.ts";
import { root } from "./workspace.ts";

const DEFAULT_PORT = 8080;

async function isPortFree(port: number): Promise<boolean> {
  const server = createServer().listen(port, "127.0.0.1");
  const listening = await once(server, "listening").catch(() => undefined);
  server.close();
  return listening !== undefined;
}

if (turbo(["run", "build", "--filter=shimmy"]) !== 0) process.exit(1);

const defaults = {
  HTTP_HOST: "127.0.0.1",
  HTTP_PORT: process.env.HTTP_PORT || ((await isPortFree(DEFAULT_PORT)) ? String(DEFAULT_PORT) : "0"),
};
// The example is served only if the arguments give no command to run instead, with `--`, `-c` or `--command`.
const args = process.argv.slice(2);
const hasCommand = args.some((arg) => /^(--|-c|--command(=.*)?)$/.test(arg));
const example = hasCommand ? {} : { FUNCTION_HANDLER: "examples/javascript/evaluation.mjs" };
const shimmy = spawn(process.execPath, ["apps/shimmy/dist/shimmy.js", "serve", ...args], {
  cwd: root,
  env: { ...process.env, ...defaults, ...example },
  stdio: ["ignore", "inherit", "pipe"],
  // In its own process group, shimmy gets each signal only once, from the handlers below.
  detached: process.platform !== "win32",
});
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const)
  process.on(signal, () => shimmy.kill(signal));

createInterface({ input: shimmy.stderr }).on("line", (line) => {
  console.error(line);
  const url = /listening on (http:[^\s"]+)/.exec(line)?.[1];
  if (url) console.log(`\nTry it:\n\n  curl ${url} -d '{"response": "3.14", "answer": 3.1416}'\n`);
});
const [status] = await once(shimmy, "close");
process.exitCode = status ?? 1;
