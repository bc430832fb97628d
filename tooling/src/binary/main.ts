// `pnpm binary [all | target...]` builds shimmy's binaries in apps/shimmy/dist/bin, and writes their
// checksums. A target is a platform such as linux-x64. The default target is this machine's platform.
import { buildBinaries, targetsFromArguments } from "./build.ts";

await buildBinaries(targetsFromArguments());
