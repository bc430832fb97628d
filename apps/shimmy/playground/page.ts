// The entry point of the playground page that `shimmy dev` serves. It sends the form's requests to the
// function, and shows the events that the server pushes.
import { addCaseRow, showCasesFromParams } from "./cases.ts";
import { byId, createElement, showOrHide } from "./dom.ts";
import { restoreForm, serializeForm, storeForm } from "./form-storage.ts";
import { showParameters } from "./parameters.ts";
import { buildRequestBody, FormError, textArea, toCurlCommand } from "./request.ts";
import { type Reply, showCaseStatuses, showPreview, showResult } from "./result.ts";
import { hideSaveButton, offerToSave } from "./save-test.ts";

const PREVIEW_DEBOUNCE_MS = 200;
const MAX_OUTPUT_LINES = 500;

const form = byId<HTMLFormElement>("request");
/** The id of the most recent request for each command. Replies to earlier requests are not shown. */
const latestRequestId = { eval: "", preview: "" };
let previewTimer: number | undefined;
/** The result on the page, and the contents of the form that it belongs to. */
let shown: { readonly reply: Reply; readonly form: string } | undefined;
let lastSeenForm = "";
/** The id of the function's latest start. */
let startId: string | undefined;
let isScrollPending = false;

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
    if (reply.error || reply.result?.warnings) {
      const details = await fetch("/playground/details", { headers: { "X-Request-Id": id } });
      reply = { ...reply, details: await details.text() };
    }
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
  const sentForm = serializeForm();
  shown = undefined;
  compareResultWithForm();
  hideSaveButton();
  showOrHide("error-details");
  byId("progress").replaceChildren();
  byId("result").replaceChildren(createElement("p", "hint", "Evaluating…"));
  void send("eval", (reply) => {
    shown = { reply, form: sentForm };
    showResult(reply);
    compareResultWithForm();
    offerToSave(reply);
    onShown?.();
  });
}

/** Evaluates the request because the user asked to. */
function submit(): void {
  try {
    buildRequestBody("eval");
    // On a narrow screen, the result is below the form.
    evaluate(() => byId("result-card").scrollIntoView({ block: "nearest" }));
  } catch (error) {
    evaluate();
    pointToMistake(error);
  }
}

/** Puts the cursor where the form has a mistake. */
function pointToMistake(error: unknown): void {
  if (!(error instanceof FormError)) return;
  error.box.setAttribute("aria-invalid", "true");
  error.box.focus();
  error.box.setSelectionRange(error.offset, error.offset);
}

/** A case's status is matched to its row by position, so it is shown only while the form is as it was sent. */
function compareResultWithForm(): void {
  const isOutOfDate = shown !== undefined && shown.form !== serializeForm();
  showOrHide("out-of-date", isOutOfDate ? "This result is out of date, because the form has changed." : "");
  showCaseStatuses(isOutOfDate ? undefined : shown?.reply);
}

function updateIfFormChanged(): void {
  if (serializeForm() === lastSeenForm) return;
  lastSeenForm = serializeForm();
  storeForm();
  showCasesFromParams(textArea("params").value);
  compareResultWithForm();
  showOrHide("curl");
  showOrHide("copy-status");
  for (const box of form.querySelectorAll("[aria-invalid]")) box.removeAttribute("aria-invalid");
}

function preview(): void {
  // Ignore the reply to any preview that is still pending.
  latestRequestId.preview = "";
  if (textArea("response").value !== "") return void send("preview", showPreview);
  byId("preview").replaceChildren();
  showOrHide("preview-details");
}

function addOutputLine(className: string, text: string): void {
  const output = byId("output");
  output.append(createElement("div", className, text));
  if (output.childElementCount > MAX_OUTPUT_LINES) output.firstElementChild?.remove();
  // Scrolling makes the browser lay out the page, which is too slow to do for every line.
  if (isScrollPending) return;
  isScrollPending = true;
  requestAnimationFrame(() => {
    isScrollPending = false;
    output.scrollTop = output.scrollHeight;
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  submit();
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
  submit();
});
for (const id of ["response", "params", "as-json"]) {
  byId(id).addEventListener("input", () => {
    clearTimeout(previewTimer);
    previewTimer = setTimeout(preview, PREVIEW_DEBOUNCE_MS);
  });
}

byId("add-case").addEventListener("click", () => addCaseRow().querySelector("textarea")?.focus());
// The buttons that add a parameter, or add or remove a case, do not fire an `input` event.
for (const type of ["input", "click"]) form.addEventListener(type, updateIfFormChanged);

byId("copy").addEventListener("click", async () => {
  const showStatus = (className: string, text: string) => {
    byId("copy-status").className = className;
    showOrHide("copy-status", text);
  };
  try {
    // The command is also shown on the page, because the browser may deny access to the clipboard.
    const command = toCurlCommand(buildRequestBody("eval"));
    showOrHide("curl", command);
    await navigator.clipboard.writeText(command).then(
      () => showStatus("good", "Copied to the clipboard."),
      () =>
        showStatus("bad", "The browser does not allow copying. Select the command, and copy it yourself."),
    );
  } catch (error) {
    showStatus("bad", (error as Error).message);
    pointToMistake(error);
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
  if (kind !== "start") return;
  const hasRestarted = startId !== undefined && startId !== text;
  startId = text;
  if (!hasRestarted) return;
  // The function has restarted, so refresh everything that came from its previous version.
  byId("output").replaceChildren();
  void showParameters();
  preview();
  if (latestRequestId.eval) evaluate();
});
restoreForm();
updateIfFormChanged();
preview();
textArea("response").focus();
