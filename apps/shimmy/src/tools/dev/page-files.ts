/** The contents of the playground's files, by name. The bundler fills this in from `playground/`. */
export const PAGE_FILES: Record<string, string> = {};
