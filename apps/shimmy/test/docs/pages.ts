// Finds and parses the repository's Markdown pages, for the tests of their links and commands.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { root } from "@shimmy/tooling/testing";
import GithubSlugger from "github-slugger";
import { type MarkedToken, marked, type Token } from "marked";

export interface CodeBlock {
  readonly language: string;
  /**
   * The file name in an opening fence such as `python title="evaluation.py"`. run-page.ts writes the block's
   * text to that file.
   */
  readonly title: string | undefined;
  readonly text: string;
}

export interface Page {
  readonly links: string[];
  /** The `#fragment` that GitHub gives each heading, without the `#`. */
  readonly anchors: string[];
  readonly blocks: CodeBlock[];
}

/**
 * Lists the Markdown files, as paths from the repository's root. Skips node_modules, dist, and hidden
 * folders other than .github. `git ls-files` is not used, because a copy of the source may have no .git.
 */
export function listPages(folder = ""): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (!entry.isDirectory()) return path.endsWith(".md") ? [path] : [];
    return /^(node_modules|dist|\.(?!github$).*)$/.test(entry.name) ? [] : listPages(path);
  });
}

export function readPage(path: string): Page {
  return parsePage(readFileSync(join(root, path), "utf8"));
}

export function parsePage(markdown: string): Page {
  const page: Page = { links: [], anchors: [], blocks: [] };
  const slugger = new GithubSlugger();
  marked.walkTokens(marked.lexer(markdown), (visited) => {
    const token = visited as MarkedToken;
    if (token.type === "link" || token.type === "image") page.links.push(token.href);
    if (token.type === "heading") page.anchors.push(slugger.slug(plainText(token)));
    if (token.type === "code") {
      const info = token.lang ?? "";
      const [language = ""] = info.split(" ");
      page.blocks.push({ language, title: /title="([^"]+)"/.exec(info)?.[1], text: token.text });
    }
  });
  return page;
}

function plainText(token: Token): string {
  if ("tokens" in token && token.tokens) return token.tokens.map(plainText).join("");
  return "text" in token ? token.text : "";
}
