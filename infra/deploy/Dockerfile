# Built from the root of the repository: docker build -f infra/deploy/Dockerfile -t basketflow .
FROM node:20.20.2-bookworm-slim AS base
WORKDIR /opt/basketflow
COPY package.json package-lock.json ./

FROM base AS build
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build

FROM base
ENV NODE_ENV=production
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund && npm cache clean --force
COPY LICENSE ./
COPY schemas/avro schemas/avro
COPY --from=build /opt/basketflow/dist dist
RUN ln -s /opt/basketflow/dist/bundles/basketflow.cjs /usr/local/bin/basketflow
USER node
WORKDIR /home/node
ENTRYPOINT ["basketflow"]
CMD ["--help"]
