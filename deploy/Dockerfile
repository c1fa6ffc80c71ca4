# From the repository's root: docker build -f deploy/Dockerfile .
ARG GO_IMAGE=golang:1.26-alpine
ARG BASE_IMAGE=alpine:3.22

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /timefence ./cmd/timefence

FROM ${BASE_IMAGE}
# A new volume takes the owner of the folder that it is mounted on.
RUN mkdir -p /data /run/secrets/api /run/secrets/backend /run/secrets/metrics \
    && chown 10001:10001 /data /run/secrets/*
COPY deploy/create-secrets.sh /usr/local/bin/create-secrets
COPY deploy/with-secrets.sh /usr/local/bin/with-secrets
COPY --from=build /timefence /usr/local/bin/timefence
USER 10001:10001
WORKDIR /data
ENTRYPOINT ["timefence"]
