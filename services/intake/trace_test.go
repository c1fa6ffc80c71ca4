package intake

import (
	"strconv"
	"testing"

	"github.com/go-json-experiment/json"
)

func TestATraceReadsBackAcrossBlocks(t *testing.T) {
	for _, count := range []int{0, 1, blockEntries, 2*blockEntries + 7} {
		var written, read trace[line]
		for i := range count {
			written.put(keyOf(strconv.Itoa(i), ""), line{Total: float64(i), Status: live})
		}
		data, err := json.Marshal(&written)
		if err == nil {
			err = json.Unmarshal(data, &read)
		}
		if err != nil {
			t.Fatal(err)
		}
		for i := range count + 1 {
			if l, found := read.get(keyOf(strconv.Itoa(i), "")); found != (i < count) || found && l.Total != float64(i) {
				t.Fatalf("entry %d of %d is %+v, found %t", i, count, l, found)
			}
		}
	}
}
