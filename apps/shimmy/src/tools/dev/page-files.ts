/** The playground's files, by name. The bundle build puts them here, from `playground/`. */
export const PAGE_FILES: Record<string, string> = {};
