// Node needs a TypeScript import to name its file exactly, as in "./util.ts". `tsc` also allows "./util.js",
// "./util" and a folder that has an index file.
import module from "node:module";

type Resolve = (specifier: string, context: { parentURL?: string }) => unknown;
type RegisterHooks = (hooks: {
  resolve(specifier: string, context: { parentURL?: string }, nextResolve: Resolve): unknown;
}) => void;

export function allowTypeScriptImports(): void {
  // Every version of Node that runs TypeScript by default has this function.
  (module as { registerHooks?: RegisterHooks }).registerHooks?.({
    resolve(specifier, context, nextResolve) {
      try {
        return nextResolve(specifier, context);
      } catch (error) {
        const isRelative = /^\.\.?(\/|$)/.test(specifier);
        for (const alternative of isRelative ? alternativesTo(specifier) : []) {
          try {
            return nextResolve(alternative, context);
          } catch {
            // The original error names what the author wrote.
          }
        }
        throw error;
      }
    },
  });
}

function alternativesTo(specifier: string): string[] {
  if (/\.[cm]?js$/.test(specifier)) return [specifier.replace(/js$/, "ts")];
  const path = specifier.replace(/\/$/, "");
  const isFolder = /(^|\/)\.{0,2}$/.test(specifier);
  const stems = isFolder ? [`${path}/index`] : [path, `${path}/index`];
  return stems.flatMap((stem) => [`${stem}.ts`, `${stem}.js`]);
}
