// A deliberately broken replacement for shimmy, for testing shimtest itself. It starts the evaluation
// function but never calls it, and marks every student's response correct. If the environment variable
// INCORRECT_FROM_REQUEST is set to N, the Nth request and all later ones are marked incorrect instead.
// To imitate a hang, this program never responds to a `preview` command.
import { spawn } from "node:child_process";
import { createServer } from "node:http";

const { FUNCTION_COMMAND, FUNCTION_ARGS, HTTP_HOST, HTTP_PORT, INCORRECT_FROM_REQUEST } = process.env;
spawn(FUNCTION_COMMAND, FUNCTION_ARGS.split(","), {
  env: { ...process.env, EVAL_IO: "rpc", EVAL_RPC_TRANSPORT: "stdio" },
});
// This escape sequence clears the terminal. A test checks that shimtest's report does not contain it.
console.log("\x1b[2Jstarted");
let requestCount = 0;
createServer((request, serverResponse) => {
  const isCorrect = INCORRECT_FROM_REQUEST === undefined || ++requestCount < Number(INCORRECT_FROM_REQUEST);
  if (request.headers.command !== "preview")
    serverResponse.end(`{"command":"eval","result":{"is_correct":${isCorrect}}}`);
}).listen(HTTP_PORT, HTTP_HOST);
