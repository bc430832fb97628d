name: Set up pnpm
description: Installs the pnpm that the lockfile pins, and then the workspace's dependencies.
runs:
  using: composite
  steps:
    - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
      with:
        node-version: 24
    - run: |
        node tooling/src/binary/install-pnpm.ts "$RUNNER_TEMP/pnpm"
        echo "$RUNNER_TEMP/pnpm" >> "$GITHUB_PATH"
      shell: bash
    - run: pnpm install --frozen-lockfile
      shell: bash
