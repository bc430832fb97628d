/**
 * Maps the name of each playground file to its contents. The playground is the web page that `shimmy dev`
 * serves. The object is empty here, because tooling/src/bundle/embed.ts replaces this module when shimmy is
 * bundled. The files are built from apps/shimmy/playground/.
 */
export const PAGE_FILES: Record<string, string> = {};
