// Package idmap keeps a small value for each of millions of ids, in little memory. It
// is what remains of an order once that is finished.
package idmap

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"math/bits"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Key stands for a pair of ids. It is the first 128 bits of their SHA-256.
// Snapshots store it, so its fields must not change.
type Key struct{ High, Low uint64 }

// KeyOf returns the hash of a pair of ids. Ids have no control characters, so a
// zero byte between them keeps different pairs apart.
func KeyOf(first, second string) Key {
	var buffer [128]byte // so that ids of a usual length need no allocation
	text := append(buffer[:0], first...)
	text = append(text, 0)
	text = append(text, second...)
	sum := sha256.Sum256(text)
	return Key{High: binary.BigEndian.Uint64(sum[:]), Low: binary.BigEndian.Uint64(sum[8:])}
}

func (h Key) compare(other Key) int {
	if h.High != other.High {
		return cmp.Compare(h.High, other.High)
	}
	return cmp.Compare(h.Low, other.Low)
}

// Map is a compact map that holds a small value for every id that a plan has ever
// seen. The zero value is empty, and nothing is ever removed.
//
// Most entries lie in a sorted slice, where each takes 16 bytes and the size of its
// value. A Go map would take about twice that. V must have a fixed size, since the
// entries are stored in binary.
type Map[V comparable] struct {
	sorted []entry[V]
	// recent holds the entries that are not in sorted yet.
	recent map[Key]V
}

type entry[V comparable] struct {
	Value V // first, because an empty last field would be padded
	Key   Key
}

// The recent entries are merged into the sorted ones when they number more than
// both minRecent and one in recentShare of those. A merge may move every entry, so
// it must become rarer as the map grows.
const (
	minRecent   = 1024
	recentShare = 16
)

// Get returns a key's value, and reports whether it has one.
func (m *Map[V]) Get(key Key) (V, bool) {
	if value, found := m.recent[key]; found {
		return value, true
	}
	if i, found := m.search(key); found {
		return m.sorted[i].Value, true
	}
	var none V
	return none, false
}

// Put sets a key's value.
func (m *Map[V]) Put(key Key, value V) {
	if i, found := m.search(key); found {
		m.sorted[i].Value = value
		return
	}
	if m.recent == nil {
		m.recent = map[Key]V{}
	}
	m.recent[key] = value
	if len(m.recent) > max(minRecent, len(m.sorted)/recentShare) {
		m.merge()
	}
}

// Len returns the number of keys.
func (m *Map[V]) Len() int { return len(m.sorted) + len(m.recent) }

// Clone returns a copy that can be changed freely.
func (m *Map[V]) Clone() Map[V] {
	return Map[V]{sorted: slices.Clone(m.sorted), recent: maps.Clone(m.recent)}
}

// search returns the index at which a key is in the sorted entries, or would be, and
// reports whether it is there.
//
// It is an interpolation search. Hashes are spread evenly, so a key's value says
// about where it lies, and three guesses land within a few entries of it. A binary
// search of a million entries would miss the cache twenty times.
func (m *Map[V]) search(key Key) (int, bool) {
	n := len(m.sorted)
	if n == 0 {
		return 0, false
	}
	expected := expectedIndex(key, n)
	i := expected
	for range 2 {
		// The key that lies at i shows how far off the guess is.
		i += expected - expectedIndex(m.sorted[i].Key, n)
		i = min(max(i, 0), n-1)
	}
	for i > 0 && m.sorted[i-1].Key.compare(key) >= 0 {
		i--
	}
	for i < n && m.sorted[i].Key.compare(key) < 0 {
		i++
	}
	return i, i < n && m.sorted[i].Key == key
}

// expectedIndex returns where a key would lie among n evenly spread keys, which is
// n · High / 2⁶⁴.
func expectedIndex(key Key, n int) int {
	index, _ := bits.Mul64(key.High, uint64(n))
	return int(index)
}

// merge moves the recent entries into the sorted slice.
func (m *Map[V]) merge() {
	added := make([]entry[V], 0, len(m.recent))
	for key, value := range m.recent {
		added = append(added, entry[V]{Value: value, Key: key})
	}
	slices.SortFunc(added, func(a, b entry[V]) int { return a.Key.compare(b.Key) })
	m.recent = nil

	// The slice grows, and is then filled from its end with the larger of the last
	// old and the last added entry. So no second slice is needed.
	lastOld := len(m.sorted) - 1
	lastAdded := len(added) - 1
	m.sorted = append(m.sorted, added...)
	for to := len(m.sorted) - 1; lastAdded >= 0; to-- {
		if lastOld >= 0 && m.sorted[lastOld].Key.compare(added[lastAdded].Key) > 0 {
			m.sorted[to] = m.sorted[lastOld]
			lastOld--
		} else {
			m.sorted[to] = added[lastAdded]
			lastAdded--
		}
	}
}

// blockEntries is the number of entries that are encoded at a time, so that encoding
// a large map never needs a whole copy of it.
const blockEntries = 4096

// MarshalJSONTo writes a JSON array. Its first element is the number of entries, and
// each further one is a block of entries, in binary and then base64.
func (m *Map[V]) MarshalJSONTo(out *jsontext.Encoder) error {
	m.merge()
	if err := out.WriteToken(jsontext.BeginArray); err != nil {
		return err
	}
	if err := json.MarshalEncode(out, len(m.sorted)); err != nil {
		return err
	}
	var block []byte
	for entries := range slices.Chunk(m.sorted, blockEntries) {
		var err error
		block, err = binary.Append(block[:0], binary.LittleEndian, entries)
		if err != nil {
			return err
		}
		if err := json.MarshalEncode(out, block); err != nil {
			return err
		}
	}
	return out.WriteToken(jsontext.EndArray)
}

// UnmarshalJSONFrom reads what MarshalJSONTo wrote.
func (m *Map[V]) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	if _, err := in.ReadToken(); err != nil { // the start of the array
		return err
	}
	var count uint32
	if err := json.UnmarshalDecode(in, &count); err != nil {
		return err
	}
	*m = Map[V]{sorted: make([]entry[V], count)}
	var block []byte
	for entries := range slices.Chunk(m.sorted, blockEntries) {
		if err := json.UnmarshalDecode(in, &block); err != nil {
			return err
		}
		if _, err := binary.Decode(block, binary.LittleEndian, entries); err != nil {
			return err
		}
	}
	_, err := in.ReadToken() // the end of the array
	return err
}
