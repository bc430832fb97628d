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

// Port 0 lets the operating system choose a free port.
const addressEnv = {
  HTTP_HOST: "127.0.0.1",
  HTTP_PORT: process.env.HTTP_PORT || ((await isPortFree(DEFAULT_PORT)) ? String(DEFAULT_PORT) : "0"),
};
const args = process.argv.slice(2);
// The user's own function is served instead of the example, if the arguments or the environment name one.
const hasOwnFunction =
  args.some((arg) => /^(--|-c|--command(=.*)?)$/.test(arg)) ||
  process.env.FUNCTION_COMMAND ||
  process.env.FUNCTION_HANDLER;
const exampleEnv = hasOwnFunction ? {} : { FUNCTION_HANDLER: "examples/javascript/evaluation.mjs" };
const shimmy = spawn(process.execPath, ["apps/shimmy/dist/shimmy.js", "serve", ...args], {
  cwd: root,
  env: { ...process.env, ...addressEnv, ...exampleEnv },
  stdio: ["ignore", "inherit", "pipe"],
  // A terminal sends Ctrl-C to a whole process group, and a second signal makes shimmy kill its workers.
  // shimmy therefore gets its own group, and receives only the signals that are forwarded below.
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
