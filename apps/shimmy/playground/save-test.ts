// The playground's "Save as test" button. It asks `shimmy dev` to save the last request as a test, with the
// mark, the credit and the matched case as the expected result.
import { byId } from "./dom.ts";
import type { Reply } from "./result.ts";

export function hideSaveButton(): void {
  byId("save").hidden = true;
  byId("save-status").replaceChildren();
}

/**
 * Shows the "Save as test" button if the reply has a result. The button saves the request that was sent, even
 * if the form has changed since.
 */
export function offerToSave({ request, result }: Reply): void {
  byId("save").hidden = !result;
  byId("save-status").replaceChildren();
  byId("save-test").onclick = async () => {
    const { is_correct, partial_credit, matched_case } = result ?? {};
    const body = JSON.stringify({ request, result: { is_correct, partial_credit, matched_case } });
    const { message, error } = await fetch("/playground/tests", { method: "POST", body })
      .then((httpResponse) => httpResponse.json())
      .catch(() => ({ error: { message: "shimmy is not responding." } }));
    byId("save-status").className = error ? "bad" : "hint";
    byId("save-status").textContent = error ? `Not saved: ${error.message}` : message;
  };
}
