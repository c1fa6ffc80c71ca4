package bus_test

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"sync/atomic"
	"testing"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
)

func TestReadYieldsEachRecordOnceWhateverHappensToTheReplies(t *testing.T) {
	t.Parallel()
	const facts = 7
	server := newOutside(t)
	send(t, server.open(t), "a", 0, facts)

	// The batch has the replies 0 to 6.
	arrivals := map[string][]int{
		"a run comes twice":      {0, 1, 2, 0, 1, 2, 3, 4, 5, 6},
		"a reply comes twice":    {0, 1, 2, 2, 3, 4, 5, 6},
		"the first reply is cut": {1, 2, 3, 4, 5, 6},
		"the middle is cut":      {0, 1, 4, 5, 6},
		"the end is cut":         {0, 1, 2},
		"two replies swap":       {0, 2, 1, 3, 4, 5, 6},
	}
	for name, order := range arrivals {
		t.Run(name, func(t *testing.T) {
			link := newGarblingLink(t, server.config.Listener.Address, order)
			b := open(t, bus.Config{URL: link.url})
			records := collect(t, b.Read(t.Context(), "a", 0, events.Facts))
			same(t, "facts", factIDs(t, records...), upTo(facts))
			if !link.garbled.Load() {
				t.Error("no batch passed the link, so nothing was tested")
			}
		})
	}
}

// garblingLink is a proxy to a NATS server. It garbles the first batch of stored
// records that the server sends, and passes on all else as it is.
type garblingLink struct {
	url string
	// order lists the replies of that batch, by their index, as they are to arrive.
	order   []int
	garbled atomic.Bool
}

// newGarblingLink opens a link for one client, until the test ends.
func newGarblingLink(t *testing.T, serverAddress string, order []int) *garblingLink {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	server, err := net.Dial("tcp", serverAddress)
	testenv.Check(t, err)
	t.Cleanup(func() { _ = server.Close() })

	link := &garblingLink{url: "nats://" + listener.Addr().String(), order: order}
	go func() {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		defer client.Close()
		go func() { _, _ = io.Copy(server, client) }()
		link.forward(client, bufio.NewReader(server))
	}()
	return link
}

// forward passes the server's frames to the client, until the server's side ends.
func (l *garblingLink) forward(client io.Writer, server *bufio.Reader) {
	// Two of the client's subscriptions match a batch's inbox, and each gets every reply.
	held := map[string][][]byte{}
	for {
		frame, words, err := testenv.ReadNATSFrame(server)
		if err != nil {
			return
		}
		var subscription string
		if words != nil {
			subscription = words[2] // its id follows the subject
		}
		inBatch := bytes.Contains(frame, []byte("Nats-Num-Pending"))
		endsBatch := bytes.Contains(frame, []byte("204 EOB"))
		switch {
		case !inBatch || (l.garbled.Load() && held[subscription] == nil):
			_, _ = client.Write(frame)
		case !endsBatch:
			held[subscription] = append(held[subscription], frame)
		default:
			l.garbled.Store(true)
			for _, i := range l.order {
				_, _ = client.Write(held[subscription][i])
			}
			_, _ = client.Write(frame)
			delete(held, subscription)
		}
	}
}
