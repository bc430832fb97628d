// Regenerates docs/settings.md. Run it with `pnpm docs:settings`.
import { writeFileSync } from "node:fs";
import { PAGE_FILE, renderSettingsPage } from "./settings-page.ts";

writeFileSync(PAGE_FILE, renderSettingsPage());
