// Package deploy holds the container deployment, and its tests. Those that need
// a Docker engine run only with a flag:
//
//	go test ./deploy -compose 'docker compose' -timeout 30m
package deploy
