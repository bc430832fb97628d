packages:
  - packages/*
  - apps/*
  - tooling

# Makes `pnpm start` and `pnpm test` the whole set-up of a fresh clone.
verifyDepsBeforeRun: install

# Puts tooling's Node 24 on every script's PATH. As the root's own dependency it would also reach
# whoever installs the command from git.
publicHoistPattern:
  - node-linux-*
  - node-darwin-*
  - node-bin-darwin-*
  - node-win-*

allowBuilds:
  esbuild: false

# Lets piscina run in the single-file bundle; see tooling/src/bundle/embed.ts.
patchedDependencies:
  piscina@5.4.0: patches/piscina@5.4.0.patch
