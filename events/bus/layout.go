package bus

import (
	"crypto/rand"
	"fmt"
	"hash/fnv"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/timefence/timefence/events"
)

const (
	factStream     = "TIMEFENCE_FACTS"
	eventStream    = "TIMEFENCE_EVENTS"
	snapshotBucket = "TIMEFENCE_SNAPSHOTS"

	// A stored message's subject is timefence.log.{partition}.{plan}.{topic}.
	logPrefix = "timefence.log."
	// A copied message's subject is timefence.copy.{facts or events}.{generation}.{topic}.
	// No consumer reads those, and the server does not announce them.
	copyPrefix = "timefence.copy."
)

// The bus's own topics, which no reading of a plan yields.
const (
	// generationTopic holds a plan's entries of [generation], in the log of facts.
	generationTopic events.Topic = "generation"
	// partTopic holds the first parts of a copied record that is too large for one message.
	partTopic events.Topic = "part"
)

// allEvents matches every derived topic.
var allEvents = events.AllOf("*")

// The metadata of the stream of facts holds the layout under these keys.
const (
	formatKey     = "timefence.format"
	partitionsKey = "timefence.partitions"
	idKey         = "timefence.id"
)

// layout holds the logs' format, and the settings that were fixed when they were created.
type layout struct {
	format     int
	id         string
	partitions int
}

// newLayoutMetadata returns the metadata of new logs, with a random id.
func newLayoutMetadata(partitions int) map[string]string {
	return map[string]string{
		formatKey:     strconv.Itoa(Format),
		partitionsKey: strconv.Itoa(partitions),
		idKey:         newID(),
	}
}

// newID returns a random text that can stand in a subject or a key.
func newID() string { return strings.ToLower(rand.Text()[:12]) }

func readLayout(metadata map[string]string) (layout, error) {
	// A missing or malformed number reads as 0, which is refused below.
	format, _ := strconv.Atoi(metadata[formatKey])
	partitions, _ := strconv.Atoi(metadata[partitionsKey])
	switch {
	case format > Format:
		return layout{}, fmt.Errorf("the stored data has format %d, but this release reads up to %d; run a newer one",
			format, Format)
	case format < 1 || partitions < 1:
		return layout{}, fmt.Errorf("the stream %s was not created by Timefence", factStream)
	}
	return layout{format: format, id: metadata[idKey], partitions: partitions}, nil
}

// partition returns the number of a plan's partition. It must agree with the
// server's partition() subject function, by which the facts are filed.
func (l layout) partition(plan string) int {
	hash := fnv.New32a()
	hash.Write([]byte(plan))
	return int(hash.Sum32() % uint32(l.partitions))
}

// subject returns where a plan's events of one topic are stored.
func (l layout) subject(plan string, topic events.Topic) string {
	return partitionSubject(l.partition(plan), plan, topic)
}

func partitionSubject(partition int, plan string, topic events.Topic) string {
	return logPrefix + strconv.Itoa(partition) + "." + plan + "." + string(topic)
}

// copySubject returns where a generation's copied messages of one topic are stored.
func copySubject(stream, generation string, topic events.Topic) string {
	return copySubjects(stream) + generation + "." + string(topic)
}

func copySubjects(stream string) string {
	if stream == factStream {
		return copyPrefix + "facts."
	}
	return copyPrefix + "events."
}

// splitSubject returns the plan and the topic of a stored message's subject. For a
// copied message, it returns the generation in place of the plan.
func splitSubject(subject string) (plan string, topic events.Topic) {
	withoutPrefix := strings.TrimPrefix(strings.TrimPrefix(subject, logPrefix), copyPrefix)
	_, afterPartition, _ := strings.Cut(withoutPrefix, ".")
	plan, name, _ := strings.Cut(afterPartition, ".")
	return plan, events.Topic(name)
}

// matches reports whether a topic is the one that a pattern names, or one of those
// that it stands for.
func matches(pattern, topic events.Topic) bool {
	if topic == events.Facts {
		return pattern == topic
	}
	return pattern == topic || pattern == allEvents || pattern == events.AllOf(topic.Service())
}

// addressable reports whether a name that a sender has put in a subject can be
// used in our own subjects and requests. A wildcard would match other plans, and
// NATS drops a connection that sends too long a subject.
func addressable(plan string) bool {
	isWildcard := plan == "*" || plan == ">"
	return !isWildcard && len(plan) <= events.MaxIDLength && utf8.ValidString(plan)
}

// streamOf returns the name of the stream that holds a topic.
func streamOf(topic events.Topic) string {
	if topic == events.Facts || topic == generationTopic {
		return factStream
	}
	return eventStream
}
