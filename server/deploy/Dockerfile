# From the repository's root: docker build --file server/deploy/Dockerfile --tag plinth .
# Debian, not Alpine: canvas and the embedded database's lock need glibc.
FROM node:24-bookworm-slim AS build
WORKDIR /build
COPY package.json package-lock.json .npmrc ./
# No dependency needs its install script, and our own would build before the sources are here.
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY . ./
RUN node scripts/build.mjs && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/package.json /build/LICENSE /build/NOTICE.md /build/server/deploy/healthcheck.mjs ./
COPY --from=build /build/sdk/package.json sdk/
COPY --from=build /build/sdk/dist sdk/dist
COPY --from=build /build/server/assets server/assets
COPY --from=build /build/server/dist server/dist
RUN mkdir -m 700 /data && chown 1000:1000 /data
ENV NODE_ENV=production PLINTH_DATA_DIR=/data PLINTH_GRPC_ADDRESS=0.0.0.0:50051 PLINTH_HTTP_ADDRESS=0.0.0.0:8080
USER 1000:1000
VOLUME /data
EXPOSE 50051 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["node", "healthcheck.mjs"]
# With no shell or npm in between, SIGTERM reaches Node.
CMD ["node", "server/dist/main.js", "serve"]
