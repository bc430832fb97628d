import { fileURLToPath } from "node:url";

/** Resolves a path relative to this package's root, whether the code runs from src or dist. */
export const packagePath = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
