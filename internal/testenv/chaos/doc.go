// Package chaos holds the fault suite. It runs the real program and a real NATS and
// Redis as processes on loopback, and harms them while clients send and retry. It
// needs Linux.
//
// A stack is one such deployment. Its senders each feed a plan, as an ERP would.
// A third of the plans have limited backup, and a third follow reported shipments.
// Every connection from a service to NATS, and between NATS nodes, goes through a
// link, at which a fault can cut it or hold back a single message. After the
// faults, an audit compares each plan with that of an undisturbed server which was
// sent the same requests.
//
// Other tests run one server with an embedded NATS. They harm its stored files, fill its
// disk, or kill it in the middle of a reopening or a restore.
//
// The suite takes several minutes, so it runs only if TIMEFENCE_TEST_LONG is set, as
// it is in CI, or if -faults gives a number of faults:
//
//	TIMEFENCE_TEST_LONG=1 go test ./internal/testenv/chaos    # each kind of fault once
//	go test ./internal/testenv/chaos -v -faults 200 -seed 7 -timeout 2h
//
// The seed fixes the facts and the order of the faults, but not the moments at
// which they strike.
package chaos
