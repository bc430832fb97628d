// Combines the records of all the releases. See README.md.
import * as secondCommands from "./04cfb8d/commands.ts";
import * as secondExports from "./04cfb8d/exports.ts";
import * as secondSettings from "./04cfb8d/settings.ts";
import * as firstExports from "./cb0f351/exports.ts";
import * as firstSettings from "./cb0f351/settings.ts";

export const RELEASED_FOLDER = import.meta.dirname;
export const VALUES = [...firstExports.VALUES, ...secondExports.VALUES];
export const SCHEMA_FILES = [...firstExports.SCHEMA_FILES, ...secondExports.SCHEMA_FILES];
export const RELEASED_SETTINGS = [...firstSettings.RELEASED_SETTINGS, ...secondSettings.RELEASED_SETTINGS];
export const COMMAND_LINES = Object.entries(secondCommands.COMMAND_LINES);
export const EXPLICIT_DEFAULTS = secondCommands.EXPLICIT_DEFAULTS;
