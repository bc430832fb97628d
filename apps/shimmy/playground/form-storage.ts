// Keeps the form's contents across a reload. `sessionStorage` is used because it belongs to one tab. With
// `localStorage`, a new tab could show the inputs for another function that once used the same port.
import { addCaseRow, editableCaseRows } from "./cases.ts";
import { byId } from "./dom.ts";

const STORAGE_KEY = "shimmy-form";

const controls = () => [...byId("request").querySelectorAll<HTMLInputElement>("input, textarea, select")];

/** Returns the form's contents as text, which is equal for equal forms. */
export function serializeForm(): string {
  const values = controls().map(({ type, checked, value }) => (type === "checkbox" ? checked : value));
  return JSON.stringify({ caseCount: editableCaseRows().length, values });
}

export function storeForm(): void {
  try {
    sessionStorage.setItem(STORAGE_KEY, serializeForm());
  } catch {
    // The page also works if storage is full or turned off.
  }
}

export function restoreForm(): void {
  try {
    const { caseCount = 0, values = [] } = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "{}");
    // Values are matched to controls by position, so the rows for the feedback cases must be added first.
    for (let count = 0; count < caseCount; count++) addCaseRow();
    for (const [index, control] of controls().slice(0, values.length).entries()) {
      if (control.type === "checkbox") control.checked = values[index];
      else control.value = values[index];
    }
  } catch {
    // The form stays empty if storage is turned off.
  }
}
