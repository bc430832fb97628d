import { evaluateWithCases, readReply, readRequest, stringify } from "@shimmy/protocol";

const bytes = (text) => new TextEncoder().encode(text);

// Fakes a call to the evaluation function. Its `0.0` shows that numbers keep their spelling in the output.
async function evaluate(payload) {
  const { response, answer } = JSON.parse(stringify(payload));
  return readReply("eval", {
    bytes: bytes(`{"result": {"is_correct": ${response === answer}, "score": 0.0}}`),
  });
}

// A case is an alternative answer with its own feedback. The response is wrong, but matches this case.
const body = `{"response": -2, "answer": 2, "params": {"cases": [{"answer": -2, "feedback": "Check the sign."}]}}`;
console.log(stringify(await evaluateWithCases(readRequest("eval", bytes(body)), evaluate)));

try {
  readRequest("eval", bytes(`{"response": -2}`));
} catch (error) {
  console.log(stringify(error.toBody()));
}
