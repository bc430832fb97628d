// Some registries leave out which machine each Node package is for. pnpm would then install all five,
// and put any one of them on PATH.
const NODE_PACKAGE = /^node-(?:bin-)?(linux|darwin|win)-(x64|arm64)$/;

export const hooks = {
  readPackage(manifest) {
    const [, system, cpu] = NODE_PACKAGE.exec(manifest.name) ?? [];
    return system ? { ...manifest, os: [system === "win" ? "win32" : system], cpu: [cpu] } : manifest;
  },
};
