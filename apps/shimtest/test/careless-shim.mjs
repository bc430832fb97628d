// A program that the suite must find fault with: it starts the function, and then marks everything correct,
// until it has given WRONG_FROM answers.
import { spawn } from "node:child_process";
import { createServer } from "node:http";

const { FUNCTION_COMMAND, FUNCTION_ARGS, HTTP_HOST, HTTP_PORT, WRONG_FROM } = process.env;
spawn(FUNCTION_COMMAND, FUNCTION_ARGS.split(","), {
  env: { ...process.env, EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: "stdio" },
});
console.log("\x1b[2Jstarted");
let answers = 0;
createServer((request, response) => {
  const mark = WRONG_FROM === undefined || ++answers < Number(WRONG_FROM);
  if (request.headers.command !== "preview")
    response.end(`{"command":"eval","result":{"is_correct":${mark}}}`);
}).listen(HTTP_PORT, HTTP_HOST);
