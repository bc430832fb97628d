/**
 * The files of examples/programming, by name. The object is empty here, because tooling/src/bundle/embed.ts
 * replaces this module when shimmy is bundled.
 */
export const PROGRAMMING_FILES: Record<string, string> = {};
