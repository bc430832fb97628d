// The licences of the bundled libraries require their notices to be distributed with every copy of the code.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Plugin } from "esbuild";

export const NOTICES_FILE = "THIRD_PARTY_NOTICES.txt";

const LIBRARY_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;

const bundledFolders = new Set<string>();

/** Records the folder of each library that a build reads, for `formatNotices`. */
export const recordLibraries: Plugin = {
  name: "record libraries",
  setup(builder) {
    builder.initialOptions.metafile = true;
    builder.onEnd(({ metafile }) => {
      // esbuild writes these paths with forward slashes on every platform.
      for (const input of Object.keys(metafile?.inputs ?? {})) {
        const folder = LIBRARY_FOLDER.exec(input)?.[0];
        if (folder) bundledFolders.add(resolve(folder));
      }
    });
  },
};

/** Returns the libraries' notices as one text. Throws if a library comes without a licence. */
export function formatNotices(folders: Iterable<string> = bundledFolders): string {
  const notices = [...new Set([...folders].map(formatNotice))].sort();
  return ["shimmy includes the following libraries.\n", ...notices].join(`\n${"=".repeat(80)}\n`);
}

function formatNotice(folder: string): string {
  const read = (name: string) => readFileSync(join(folder, name), "utf8").trim();
  const { name, version, license } = JSON.parse(read("package.json"));
  const files = readdirSync(folder).sort();
  const texts = files.filter((file) => LICENCE_FILE.test(file)).map(read);
  if (texts.length === 0) throw new Error(`${name} has no licence file, so it cannot be bundled: ${folder}`);
  return `${name} ${version}${typeof license === "string" ? ` (${license})` : ""}\n\n${texts.join("\n\n")}\n`;
}
