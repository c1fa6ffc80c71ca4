package idmap

import (
	"strconv"
	"testing"

	"github.com/go-json-experiment/json"
)

func TestAMapReadsBackAcrossBlocks(t *testing.T) {
	for _, count := range []int{0, 1, blockEntries, 2*blockEntries + 7} {
		var written, read Map[float64]
		for i := range count {
			written.Put(KeyOf(strconv.Itoa(i), ""), float64(i))
		}
		data, err := json.Marshal(&written)
		if err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal(data, &read); err != nil {
			t.Fatal(err)
		}
		for i := range count + 1 {
			l, found := read.Get(KeyOf(strconv.Itoa(i), ""))
			wasPut := i < count
			if found != wasPut || found && l != float64(i) {
				t.Fatalf("entry %d of %d is %+v, found %t", i, count, l, found)
			}
		}
	}
}

func TestACloneLeavesItsOriginalAlone(t *testing.T) {
	var original Map[float64]
	const count = minRecent + 10 // some are sorted, and some recent
	for i := range count {
		original.Put(KeyOf(strconv.Itoa(i), ""), 1)
	}
	clone := original.Clone()
	for i := range count + 1 {
		clone.Put(KeyOf(strconv.Itoa(i), ""), 2)
	}
	for i := range count {
		if value, _ := original.Get(KeyOf(strconv.Itoa(i), "")); value != 1 {
			t.Fatalf("entry %d is %v, want 1", i, value)
		}
	}
	if original.Len() != count || clone.Len() != count+1 {
		t.Errorf("the lengths are %d and %d, want %d and one more", original.Len(), clone.Len(), count)
	}
}
