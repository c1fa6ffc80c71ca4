package bus

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/internal/base/fault"
)

// Test for these with [errors.Is]. The error that wraps one has a sentence of its
// own, which names the place and the cause.
var (
	// ErrUnavailable says that NATS is down, full or too slow. A later try may succeed.
	ErrUnavailable = errors.New("the bus is unavailable")
	// ErrInvalid says that the input must be corrected, such as a name that no
	// plan can have, or a fact whose data is not JSON.
	ErrInvalid = fault.ErrInvalid
	// ErrTooLarge says that one message is larger than NATS takes.
	ErrTooLarge = fault.ErrTooLarge

	// ErrNotFound says that a plan or a job does not exist. It comes from the
	// services that answer questions about plans; the logs take any valid name.
	ErrNotFound = fault.ErrNotFound
	// ErrConflict says that such a service was asked for something valid that the
	// plan's state refuses.
	ErrConflict = fault.ErrConflict
)

// Unavailable wraps an error of JetStream's in [ErrUnavailable]. It returns nil
// for nil.
func Unavailable(err error) error {
	if err == nil || errors.Is(err, ErrUnavailable) {
		return err
	}
	// The connection has no reconnect buffer, so this error means that it is down.
	if errors.Is(err, nats.ErrReconnectBufExceeded) {
		return fmt.Errorf("%w: the connection to NATS is lost", ErrUnavailable)
	}
	if remedy := remedyFor(err); remedy != "" {
		return fmt.Errorf("%w: %w; %s", ErrUnavailable, err, remedy)
	}
	return fmt.Errorf("%w: %w", ErrUnavailable, err)
}

// JetStream refuses a request that passes a limit with one of these codes.
const (
	codeAccountFull      jetstream.ErrorCode = 10002
	codeServerFull       jetstream.ErrorCode = 10023
	codeTooManyConsumers jetstream.ErrorCode = 10026
	codeTooManyStreams   jetstream.ErrorCode = 10027
	codeCannotReserve    jetstream.ErrorCode = 10047
	codeNotCreated       jetstream.ErrorCode = 10049
	codeNotStored        jetstream.ErrorCode = 10077
	codeTooManyUnacked   jetstream.ErrorCode = 10121
)

// hasCode reports whether an error is a refusal by JetStream with one of some codes.
func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, refusal.ErrorCode)
}

// isStreamFull reports whether a write was refused for the stream's maximum bytes.
func isStreamFull(err error) bool {
	return hasCode(err, codeNotStored) && strings.Contains(err.Error(), "maximum bytes")
}

// remedyFor says what an operator can do about a limit that NATS has met. It returns
// "" for any other error.
func remedyFor(err error) string {
	switch {
	case isStreamFull(err):
		return "the stream is full, so raise its maximum bytes"
	case hasCode(err, codeAccountFull, codeServerFull, codeCannotReserve):
		return "NATS lacks storage, so free its disk, or raise the account's max_file or the server's max_file_store"
	case hasCode(err, codeTooManyConsumers):
		return "raise the account's max_consumers, or the server's default_max_consumers"
	case hasCode(err, codeNotCreated) && strings.Contains(err.Error(), "error creating store"):
		return "NATS cannot open the stream's files, and its log says why. If it names a damaged file, " +
			"stop NATS and move that file away; what is lost with it is then rebuilt or reported"
	case hasCode(err, codeTooManyStreams):
		return "raise the account's max_streams"
	}
	return ""
}

// IsFenced reports whether JetStream refused a write because the sequence that
// it expected is no longer the last.
func IsFenced(err error) bool {
	// A cluster gives this code while the other write is still in flight.
	const wrongLastSequenceInFlight jetstream.ErrorCode = 10164
	return hasCode(err, jetstream.JSErrCodeStreamWrongLastSequence, wrongLastSequenceInFlight)
}
