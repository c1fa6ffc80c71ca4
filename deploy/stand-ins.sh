#!/usr/bin/env bash
# Builds stand-ins for the compose stack's public images, on a Debian machine
# that reaches no registry, and prints the variables that select them:
#
#   sudo apt-get install busybox-static redis-server prometheus
#   eval "$(deploy/stand-ins.sh)"
#
# Arguments choose among base, go, nats, redis, prometheus and jaeger. The
# default is all but jaeger, which takes long to compile.
set -euo pipefail
cd "$(dirname "$0")/.."

jaeger=github.com/jaegertracing/jaeger/cmd/jaeger
jaeger_version=v1.75.0 # holds Jaeger 2.12.0
cache=${XDG_CACHE_HOME:-$HOME/.cache}/timefence-stand-ins
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The builder gets caches of its own, which hold this module's needs and no more.
GOPROXY=file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)
export GOPROXY GOMODCACHE=$cache/mod GOCACHE=$cache/build GOFLAGS='-trimpath -modcacherw -buildvcs=false' CGO_ENABLED=0

# add_programs copies installed programs, and their libraries, into the image.
add_programs() {
  local name path
  for name; do
    path=$(command -v "$name") || { echo "$name is not installed" >&2 && return 1; }
    cp -L "$path" "$root/bin/$name"
    { ldd "$path" 2>/dev/null || true; } | { grep -o '/[^ ]*' || true; } | xargs -r cp -L --parents -t "$root"
  done
}

# Like Alpine, every image has BusyBox.
add_base() {
  mkdir -p "$root"/{bin,etc,tmp,usr/local/bin}
  chmod 1777 "$root/tmp"
  add_programs busybox
  busybox --list | grep -vx busybox | xargs -I{} ln -s busybox "$root/bin/{}"
  printf '%s\n' root:x:0:0::/:/bin/sh redis:x:999:999::/:/bin/false nobody:x:65534:65534::/:/bin/false >"$root/etc/passwd"
  settings=('ENV PATH=/usr/local/go/bin:/usr/local/bin:/bin')
}

# add_folder adds an empty folder that belongs to a user other than root.
add_folder() {
  mkdir -p "$work/folders/$1"
  tar -rf "$root.tar" -C "$work/folders" --numeric-owner --owner="$2" --group="$2" "$1"
}

add_go() {
  go mod download
  go build -o /dev/null ./cmd/timefence
  tar -rhf "$root.tar" -C "$(go env GOROOT)" --exclude=./test --exclude=testdata --transform 's,^\.,usr/local/go,' .
  tar -rf "$root.tar" -C "$cache" mod build
  settings+=('ENV GOMODCACHE=/mod GOCACHE=/build GOPROXY=off')
}

add_nats() {
  go build -o "$root/bin/nats-server" github.com/nats-io/nats-server/v2
}

add_redis() {
  add_programs redis-server redis-cli
  add_folder data 999
}

add_prometheus() {
  add_programs prometheus
  cp -rL --parents /usr/share/prometheus/web "$root"
  add_folder prometheus 65534
  settings+=('USER nobody' 'ENTRYPOINT ["prometheus"]')
}

# Jaeger's module lacks the pages of its UI, but has the API behind them.
add_jaeger() {
  local go=(env GOMODCACHE="$cache/jaeger/mod" GOCACHE="$cache/jaeger/build" go -C "$work")
  "${go[@]}" mod init stand-in
  "${go[@]}" get -tool "$jaeger@$jaeger_version"
  "${go[@]}" build -gcflags='all=-N -l -dwarf=false' -ldflags=-s -o "$root/bin/jaeger" "$jaeger"
  settings+=('USER 10001' 'ENV JAEGER_LISTEN_HOST=0.0.0.0' 'ENTRYPOINT ["jaeger"]')
}

(($#)) || set -- base go nats redis prometheus
for name; do
  echo "Building the stand-in for $name" >&2
  root=$work/$name
  add_base
  case $name in
  base) ;;
  go | nats | redis | prometheus | jaeger) "add_$name" ;;
  *) echo "There is no stand-in for $name; choose from base, go, nats, redis, prometheus and jaeger." >&2 && exit 2 ;;
  esac
  tar -rf "$root.tar" -C "$root" --owner=0 --group=0 .
  docker import "${settings[@]/#/--change=}" "$root.tar" "timefence-stand-in/$name" >&2
  echo "export ${name^^}_IMAGE=timefence-stand-in/$name"
done
