packages:
  - packages/*
  - apps/*
  - tooling

# Makes `pnpm start` and `pnpm test` the whole set-up of a fresh clone.
verifyDepsBeforeRun: install

allowBuilds:
  esbuild: false
