// Checks the links between the repository's Markdown pages.
import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { root } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { listPages, parsePage, readPage } from "../test/docs/pages.ts";

/**
 * Returns a page's relative links, each with its target file as a path from the repository's root. Links that
 * begin with a scheme or `//` lead to other sites, and are left out.
 */
function localLinks(page: string, links = readPage(page).links) {
  return links
    .filter((link) => !/^([a-z][a-z\d+.-]*:|\/\/)/i.test(link))
    .map((link) => {
      const [path, anchor] = decodeURIComponent(link).split("#");
      return { link, anchor, file: path ? posix.join(posix.dirname(page), path) : page };
    });
}

/** Returns the links to a missing file or heading, or to a path outside the repository. */
function brokenLinks(page: string, links?: string[]): string[] {
  return localLinks(page, links)
    .filter(({ file, anchor }) => {
      if (file.startsWith("..") || !existsSync(join(root, file))) return true;
      return anchor && file.endsWith(".md") && !readPage(file).anchors.includes(anchor);
    })
    .map(({ link }) => link);
}

test.for(listPages())("the links in %s point to files and headings that exist", (page) => {
  expect(brokenLinks(page)).toEqual([]);
});

test.for(["apps/shimmy/README.md", "packages/protocol/README.md"])(
  "%s links to no other file, because it is shipped without them",
  (page) => expect(localLinks(page).filter(({ file }) => file !== page)).toEqual([]),
);

test.for(listPages())("every code block in %s is closed", (page) => {
  expect(readFileSync(join(root, page), "utf8").split(/^ *```/m).length % 2).toBe(1);
});

test("the README links to every page in docs/", () => {
  const linked = localLinks("README.md").map(({ file }) => file);
  expect(listPages("docs").filter((page) => !linked.includes(page))).toEqual([]);
});

test("brokenLinks reports a missing file or heading in tables and lists, and ignores inline code", () => {
  const { links } = parsePage(
    "| A |\n| - |\n| [a](none.md) |\n\n- [b](../README.md#none) [c](../README.md#shimmy) `[d](code.md)`",
  );
  expect(brokenLinks("docs/page.md", links)).toEqual(["none.md", "../README.md#none"]);
});
