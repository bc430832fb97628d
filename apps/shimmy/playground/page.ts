// The entry point of the playground page that `shimmy dev` serves. It sends the form's requests to the
// function, and shows the events that the server pushes.
import { addCaseRow } from "./cases.ts";
import { byId, createElement } from "./dom.ts";
import { restoreForm, storeForm } from "./form-storage.ts";
import { showParameters } from "./parameters.ts";
import { buildRequestBody, textArea, toCurlCommand } from "./request.ts";
import { type Reply, showPreview, showResult } from "./result.ts";
import { hideSaveButton, offerToSave } from "./save-test.ts";

const PREVIEW_DEBOUNCE_MS = 200;
const MAX_OUTPUT_LINES = 500;

const form = byId<HTMLFormElement>("request");
/** The id of the most recent request for each command. Replies to earlier requests are not shown. */
const latestRequestId = { eval: "", preview: "" };
let previewTimer: number | undefined;

/** Sends the form as a request, and passes the reply to `show` unless the request has been superseded. */
async function send(command: "eval" | "preview", show: (reply: Reply) => void): Promise<void> {
  const id = crypto.randomUUID();
  latestRequestId[command] = id;
  let reply: Reply;
  try {
    const request = buildRequestBody(command);
    const httpResponse = await fetch("/", {
      method: "POST",
      headers: { command, "X-Request-Id": id },
      body: request,
    });
    const text = await httpResponse.text();
    reply = { ...JSON.parse(text), request, text, timing: httpResponse.headers.get("Server-Timing") };
  } catch (error) {
    reply = {
      // `fetch` throws a TypeError for a network failure. Other errors, such as invalid JSON in the form, are
      // shown with their own message.
      error: { message: error instanceof TypeError ? "shimmy is not responding." : (error as Error).message },
    };
  }
  if (latestRequestId[command] === id) show(reply);
}

/** Evaluates the request in the form. `onShown` is called once the result is on the page. */
function evaluate(onShown?: () => void): void {
  hideSaveButton();
  byId("error-details").hidden = true;
  byId("progress").replaceChildren();
  byId("result").replaceChildren(createElement("p", "hint", "Evaluating…"));
  void send("eval", (reply) => {
    showResult(reply);
    offerToSave(reply);
    onShown?.();
  });
}

/** Scrolls the result into view if necessary. On a narrow screen, the result is below the form. */
function scrollToResult(): void {
  byId("result-card").scrollIntoView({ block: "nearest" });
}

function preview(): void {
  // Ignore the reply to any preview that is still pending.
  latestRequestId.preview = "";
  if (textArea("response").value === "") byId("preview").replaceChildren();
  else void send("preview", showPreview);
}

function addOutputLine(className: string, text: string): void {
  const output = byId("output");
  output.append(createElement("div", className, text));
  if (output.childElementCount > MAX_OUTPUT_LINES) output.firstElementChild?.remove();
  output.scrollTop = output.scrollHeight;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  evaluate(scrollToResult);
});
// Enter in a text area evaluates the request, and Shift+Enter inserts a newline.
form.addEventListener("keydown", (event) => {
  if (
    event.key !== "Enter" ||
    event.shiftKey ||
    event.isComposing ||
    !(event.target instanceof HTMLTextAreaElement)
  )
    return;
  event.preventDefault();
  evaluate(scrollToResult);
});
for (const id of ["response", "params", "as-json"]) {
  byId(id).addEventListener("input", () => {
    clearTimeout(previewTimer);
    previewTimer = setTimeout(preview, PREVIEW_DEBOUNCE_MS);
  });
}

byId("add-case").addEventListener("click", () => addCaseRow().querySelector("input")?.focus());
// Store the form after clicks too, because the buttons that add a parameter, or add or remove a case, do not
// fire an `input` event.
for (const type of ["input", "click"]) form.addEventListener(type, storeForm);

byId("copy").addEventListener("click", async () => {
  // The curl command is also shown on the page, because the browser may deny access to the clipboard.
  const curlBlock = byId("curl");
  curlBlock.hidden = false;
  try {
    curlBlock.textContent = toCurlCommand(buildRequestBody("eval"));
    await navigator.clipboard.writeText(curlBlock.textContent).catch(() => {});
  } catch (error) {
    curlBlock.textContent = (error as Error).message;
  }
});

const events = new EventSource("/playground/events");
events.addEventListener("open", () => {
  byId("connection").textContent = "The function restarts when you save a change.";
  // Clear the output to avoid duplicates, because the server sends the recent output on every connection.
  byId("output").replaceChildren();
  void showParameters();
});
events.addEventListener("error", () => {
  byId("connection").textContent = "Waiting for shimmy dev…";
});
// `EventKind` in src/tools/dev/event-feed.ts describes each kind of event.
events.addEventListener("message", ({ data }) => {
  const { kind, text, requestId } = JSON.parse(data);
  if (kind === "output" || kind === "problem") addOutputLine(kind === "problem" ? "bad" : "", text);
  if (kind === "notice") addOutputLine("hint", text);
  if (kind === "progress" && requestId === latestRequestId.eval)
    byId("progress").append(createElement("li", "", text));
  if (kind === "details" && requestId === latestRequestId.eval)
    Object.assign(byId("error-details"), { textContent: text, hidden: false });
  if (kind !== "restart") return;
  // The function has restarted, so refresh everything that came from its previous version.
  byId("output").replaceChildren();
  void showParameters();
  preview();
  if (latestRequestId.eval) evaluate();
});
restoreForm();
preview();
textArea("response").focus();
