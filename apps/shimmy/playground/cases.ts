import { byId, createElement } from "./dom.ts";
import { findCases } from "./json-text.ts";

/** The rows of all the cases, in the order in which they are sent. Those from the Params box come first. */
export const caseRows = () => [...byId("cases").children];
export const editableCaseRows = () => [...byId("cases").querySelectorAll(":scope > :not(.from-params)")];

/**
 * Shows a row for each case that is typed into the Params box. These rows cannot be edited, because their
 * JSON may hold more than a row's fields can.
 */
export function showCasesFromParams(params: string): void {
  const cases = findCases(params)?.items ?? [];
  for (const row of byId("cases").querySelectorAll(".from-params")) row.remove();
  byId("cases").prepend(
    ...cases.map((text) =>
      createElement(
        "li",
        "from-params",
        createElement("pre", "", text),
        createElement("output", ""),
        createElement("span", "hint", "Edit it in Params"),
      ),
    ),
  );
}

/**
 * Adds an empty case to the form, and returns its row. A case is an alternative answer with its own feedback.
 */
export function addCaseRow(): HTMLElement {
  // `#case` is the template for one row, and `#cases` holds the rows. A row's only button removes the row.
  const row = byId<HTMLTemplateElement>("case").content.firstElementChild?.cloneNode(true) as HTMLElement;
  row.querySelector("button")?.addEventListener("click", () => {
    row.remove();
    // The clicked button is gone, so move the focus to keep a keyboard user's place in the form.
    byId("add-case").focus();
  });
  byId("cases").append(row);
  return row;
}
