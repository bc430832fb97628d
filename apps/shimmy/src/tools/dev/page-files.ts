/**
 * The contents of the files of the playground, the web page that `shimmy dev` serves, by file name. The
 * object is empty here, because tooling/src/bundle/embed.ts replaces this module when shimmy is bundled. The
 * files are built from apps/shimmy/playground/.
 */
export const PAGE_FILES: Record<string, string> = {};
