import { byId, element } from "./dom.ts";
import { showParameters } from "./parameters.ts";
import { asCurl, bodyFor, field } from "./request.ts";
import { type Answer, showPreview, showResult } from "./result.ts";

const TYPING_MS = 200;
const MOST_LINES = 500;

const form = byId<HTMLFormElement>("request");
/** The latest request of each kind. The answer to an earlier one is not shown. */
const latest = { eval: "", preview: "" };
let typing: number | undefined;

async function send(command: "eval" | "preview", show: (answer: Answer) => void): Promise<void> {
  const id = crypto.randomUUID();
  latest[command] = id;
  let answer: Answer;
  try {
    const response = await fetch("/", {
      method: "POST",
      headers: { command, "X-Request-Id": id },
      body: bodyFor(command),
    });
    const text = await response.text();
    answer = { ...JSON.parse(text), text, timing: response.headers.get("Server-Timing") };
  } catch (error) {
    answer = {
      error: { message: error instanceof TypeError ? "shimmy does not answer." : (error as Error).message },
    };
  }
  if (latest[command] === id) show(answer);
}

function evaluate(): void {
  byId("progress").replaceChildren();
  byId("result").replaceChildren(element("p", "hint", "Evaluating…"));
  void send("eval", showResult);
}

function preview(): void {
  latest.preview = "";
  if (field("response").value === "") byId("preview").replaceChildren();
  else void send("preview", showPreview);
}

function addLine(className: string, text: string): void {
  const output = byId("output");
  output.append(element("div", className, text));
  if (output.childElementCount > MOST_LINES) output.firstElementChild?.remove();
  output.scrollTop = output.scrollHeight;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  evaluate();
});
form.addEventListener("keydown", (event) => {
  if (
    event.key !== "Enter" ||
    event.shiftKey ||
    event.isComposing ||
    !(event.target instanceof HTMLTextAreaElement)
  )
    return;
  event.preventDefault();
  evaluate();
});
for (const id of ["response", "params", "as-json"]) {
  byId(id).addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(preview, TYPING_MS);
  });
}

byId("add-case").addEventListener("click", () => {
  const row = byId<HTMLTemplateElement>("case").content.firstElementChild?.cloneNode(true) as HTMLElement;
  row.querySelector("button")?.addEventListener("click", () => {
    row.remove();
    byId("add-case").focus();
  });
  byId("cases").append(row);
  row.querySelector("input")?.focus();
});

byId("copy").addEventListener("click", async () => {
  // Shown as well, for a browser that keeps its clipboard to itself.
  const shown = byId("curl");
  shown.hidden = false;
  try {
    shown.textContent = asCurl(bodyFor("eval"));
    await navigator.clipboard.writeText(shown.textContent).catch(() => {});
  } catch (error) {
    shown.textContent = (error as Error).message;
  }
});

const events = new EventSource("/playground/events");
events.addEventListener("open", () => {
  byId("connection").textContent = "Edit the function, and it restarts.";
  void showParameters();
});
events.addEventListener("error", () => {
  byId("connection").textContent = "Waiting for shimmy dev…";
});
events.addEventListener("message", ({ data }) => {
  const { kind, text, requestId } = JSON.parse(data);
  if (kind === "output" || kind === "problem") addLine(kind === "problem" ? "bad" : "", text);
  if (kind === "notice") addLine("hint", text);
  if (kind === "progress" && requestId === latest.eval) byId("progress").append(element("li", "", text));
  if (kind !== "restart") return;
  addLine("hint", `${text} changed, so the function has restarted.`);
  void showParameters();
  preview();
  if (latest.eval) evaluate();
});
field("response").focus();
