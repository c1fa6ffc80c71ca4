package intake

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// key stands for a pair of ids: the first 128 bits of their SHA-256.
type key struct{ High, Low uint64 }

// keyOf takes ids without control characters, so a zero byte parts them.
func keyOf(first, second string) key {
	var buffer [128]byte
	hash := sha256.Sum256(append(append(append(buffer[:0], first...), 0), second...))
	return key{binary.BigEndian.Uint64(hash[:]), binary.BigEndian.Uint64(hash[8:])}
}

func (k key) compare(other key) int {
	if k.High != other.High {
		return cmp.Compare(k.High, other.High)
	}
	return cmp.Compare(k.Low, other.Low)
}

// trace remembers a small value for every id that a plan has ever seen. Most
// entries lie in a sorted slice, at 16 bytes and the value each; a Go map of
// them would take about twice that. V must have a fixed size.
type trace[V comparable] struct {
	sorted []entry[V]
	// recent holds the keys that are not in sorted yet.
	recent map[key]V
}

type entry[V comparable] struct {
	Value V // first, because an empty last field would be padded
	Key   key
}

// search returns where a key is or would be. Hashes are spread evenly, so three
// guesses from the key's size land within a few entries of it, where a binary
// search of a million would miss the cache twenty times.
func (t *trace[V]) search(k key) (int, bool) {
	n := len(t.sorted)
	if n == 0 {
		return 0, false
	}
	place := func(k key) int {
		index, _ := bits.Mul64(k.High, uint64(n))
		return int(index)
	}
	i := place(k)
	for range 2 {
		i = min(max(i+place(k)-place(t.sorted[i].Key), 0), n-1)
	}
	for i > 0 && t.sorted[i-1].Key.compare(k) >= 0 {
		i--
	}
	for i < n && t.sorted[i].Key.compare(k) < 0 {
		i++
	}
	return i, i < n && t.sorted[i].Key == k
}

func (t *trace[V]) get(k key) (V, bool) {
	value, found := t.recent[k]
	if found {
		return value, true
	}
	if i, found := t.search(k); found {
		return t.sorted[i].Value, true
	}
	return value, false
}

func (t *trace[V]) put(k key, value V) {
	if i, found := t.search(k); found {
		t.sorted[i].Value = value
		return
	}
	if t.recent == nil {
		t.recent = map[key]V{}
	}
	if t.recent[k] = value; len(t.recent) > max(1024, len(t.sorted)/16) {
		t.merge()
	}
}

// merge moves the recent entries into the slice, in place from its end.
func (t *trace[V]) merge() {
	added := make([]entry[V], 0, len(t.recent))
	for k, value := range t.recent {
		added = append(added, entry[V]{value, k})
	}
	slices.SortFunc(added, func(a, b entry[V]) int { return a.Key.compare(b.Key) })

	old := len(t.sorted)
	t.sorted, t.recent = append(t.sorted, added...), nil
	for to := len(t.sorted) - 1; len(added) > 0; to-- {
		if last := added[len(added)-1]; old > 0 && t.sorted[old-1].Key.compare(last.Key) > 0 {
			old--
			t.sorted[to] = t.sorted[old]
		} else {
			t.sorted[to], added = last, added[:len(added)-1]
		}
	}
}

// blockEntries keeps the encoding of a long trace from needing copies of it.
const blockEntries = 4096

// MarshalJSONTo writes an array of the number of entries, and then blocks of them.
func (t *trace[V]) MarshalJSONTo(out *jsontext.Encoder) error {
	t.merge()
	err := cmp.Or(out.WriteToken(jsontext.BeginArray), json.MarshalEncode(out, len(t.sorted)))
	var block []byte
	for entries := range slices.Chunk(t.sorted, blockEntries) {
		if err == nil {
			block, err = binary.Append(block[:0], binary.LittleEndian, entries)
			err = cmp.Or(err, json.MarshalEncode(out, block))
		}
	}
	return cmp.Or(err, out.WriteToken(jsontext.EndArray))
}

// UnmarshalJSONFrom reads what MarshalJSONTo wrote.
func (t *trace[V]) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	var count uint32
	_, err := in.ReadToken()
	if err = cmp.Or(err, json.UnmarshalDecode(in, &count)); err != nil {
		return err
	}
	*t = trace[V]{sorted: make([]entry[V], count)}
	var block []byte
	for entries := range slices.Chunk(t.sorted, blockEntries) {
		if err := json.UnmarshalDecode(in, &block); err != nil {
			return err
		}
		if _, err := binary.Decode(block, binary.LittleEndian, entries); err != nil {
			return err
		}
	}
	_, err = in.ReadToken()
	return err
}
