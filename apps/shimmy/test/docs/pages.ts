import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { root } from "@shimmy/tooling/testing";
import GithubSlugger from "github-slugger";
import { type MarkedToken, marked, type Token } from "marked";

export interface CodeBlock {
  readonly language: string;
  /** The file that the block is written to, from an info string such as `python title="evaluation.py"`. */
  readonly title: string | undefined;
  readonly text: string;
}

export interface Page {
  readonly links: string[];
  readonly anchors: string[];
  readonly blocks: CodeBlock[];
}

/** Every page, relative to the root. Git is not asked, because a copy of the source may have no repository. */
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
