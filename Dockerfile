# One image for the API and for workers. docs/deployment.md says how to run it.
ARG NODE_VERSION=20

FROM node:${NODE_VERSION}-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:${NODE_VERSION}-bookworm-slim
COPY scripts/system-packages.txt /tmp/packages.txt
# Redis has a container of its own.
RUN apt-get update \
  && awk '$1 == "run" && $2 != "redis-server" { print $2 }' /tmp/packages.txt \
    | DEBIAN_FRONTEND=noninteractive xargs apt-get install -y --no-install-recommends ca-certificates \
  && fc-cache --system-only \
  && rm -rf /var/lib/apt/lists/* /tmp/packages.txt \
  && install -d -o node -g node /data
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/templates templates
ENV NODE_ENV=production FIGTEX_HOST=0.0.0.0 FIGTEX_PORT=3000 FIGTEX_DATA_DIR=/data
USER node
VOLUME /data
EXPOSE 3000
ENTRYPOINT ["node", "dist/services/cli/main.js"]
CMD ["serve"]
