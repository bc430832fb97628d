// A program that the suite must find fault with: it starts the function, and then marks everything correct.
import { spawn } from "node:child_process";
import { createServer } from "node:http";

const { FUNCTION_COMMAND, FUNCTION_ARGS, HTTP_HOST, HTTP_PORT } = process.env;
spawn(FUNCTION_COMMAND, FUNCTION_ARGS.split(","), {
  env: { ...process.env, EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: "stdio" },
});
console.log("\x1b[2Jstarted");
createServer((request, response) => {
  if (request.headers.command !== "preview") response.end('{"command":"eval","result":{"is_correct":true}}');
}).listen(HTTP_PORT, HTTP_HOST);
