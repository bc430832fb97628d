# An image with shimmy's binary at /shimmy, for other Dockerfiles to copy. Build it at the repository's root:
#   docker build --platform linux/amd64 --provenance=false -f deploy/Dockerfile -t shimmy:local .
FROM --platform=$BUILDPLATFORM node:24-bookworm-slim AS build
# The build removes Node's symbols from the binary with `strip`. The slim image lacks that program, and each
# target architecture needs its own.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends binutils-x86-64-linux-gnu binutils-aarch64-linux-gnu \
    && rm -rf /var/lib/apt/lists/*
ARG TARGETARCH
WORKDIR /source
COPY . .
RUN case "$TARGETARCH" in amd64) target=linux-x64 ;; *) target="linux-$TARGETARCH" ;; esac \
    && node tooling/src/binary/install-pnpm.ts /opt/pnpm \
    && PATH="/opt/pnpm:$PATH" pnpm binary "$target" \
    && cp "apps/shimmy/dist/bin/shimmy-$target" /shimmy

FROM debian:bookworm-slim
COPY --from=build /source/apps/shimmy/dist/bin/LICENSE.node /usr/share/doc/shimmy/LICENSE.node
COPY --from=build /source/apps/shimmy/dist/bin/THIRD_PARTY_NOTICES.txt /usr/share/doc/shimmy/
COPY --from=build /shimmy /shimmy
ENTRYPOINT ["/shimmy"]
