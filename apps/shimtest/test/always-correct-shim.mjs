// A deliberately broken shim for testing shimtest itself. It starts the function but never calls it, and
// marks every response correct. From request number WRONG_FROM on, it marks every response incorrect instead.
// It never responds to a preview.
import { spawn } from "node:child_process";
import { createServer } from "node:http";

const { FUNCTION_COMMAND, FUNCTION_ARGS, HTTP_HOST, HTTP_PORT, WRONG_FROM } = process.env;
spawn(FUNCTION_COMMAND, FUNCTION_ARGS.split(","), {
  env: { ...process.env, EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: "stdio" },
});
console.log("\x1b[2Jstarted");
let requestCount = 0;
createServer((request, serverResponse) => {
  const mark = WRONG_FROM === undefined || ++requestCount < Number(WRONG_FROM);
  if (request.headers.command !== "preview")
    serverResponse.end(`{"command":"eval","result":{"is_correct":${mark}}}`);
}).listen(HTTP_PORT, HTTP_HOST);
