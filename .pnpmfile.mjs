// tooling/package.json lists one Node package for each platform that shimmy's binary is built for. Some
// registries omit these packages' `os` and `cpu` fields. pnpm would then install all of them, and might put
// the wrong platform's `node` on PATH. This hook restores both fields from the package's name.
const NODE_PACKAGE = /^node-(?:bin-)?(linux|darwin|win)-(x64|arm64)$/;

export const hooks = {
  readPackage(manifest) {
    const [, system, cpu] = NODE_PACKAGE.exec(manifest.name) ?? [];
    return system ? { ...manifest, os: [system === "win" ? "win32" : system], cpu: [cpu] } : manifest;
  },
};
