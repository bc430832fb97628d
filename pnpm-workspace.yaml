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
