import {
  applyCases,
  errorBody,
  errorReply,
  readCall,
  readRequest,
  resultReply,
  ShimmyError,
} from "@shimmy/protocol";

const params = { cases: [{ answer: -2, feedback: "Check the sign." }] };
const request = readRequest("eval", { response: -2, answer: 2, params });
console.log(JSON.stringify(await applyCases(request, (response, answer) => response === answer)));

// These are the same call over JSON-RPC, through the file interface, and in the flat format.
const body = { response: "é", answer: 1 };
const error = new ShimmyError("INVALID_SUBMISSION", "Enter a number.");
for (const message of [
  { jsonrpc: "2.0", id: 7, method: "eval", params: [body] },
  { command: "eval", params: body },
  { $id: 7, command: "eval", ...body },
]) {
  for (const value of [readCall(message), resultReply(message, true), errorReply(message, error)])
    console.log(JSON.stringify(value));
}
console.log(JSON.stringify(errorBody(error)));
