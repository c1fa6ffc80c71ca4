package testenv

import (
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Cases are the reference cases that have a folder under examples/cases.
var Cases = []string{"two-suppliers", "long-fence", "no-forecast"}

// ReadFile returns a file's content.
func ReadFile(tb testing.TB, path string) []byte {
	tb.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// Failer is the part of [testing.TB] that property tests have too.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// MatchJSON fails unless got holds all that want does, with each number within
// 1e-6. Got's objects may have more keys.
func MatchJSON(t Failer, got, want []byte) {
	t.Helper()
	if err := match("$", got, want); err != nil {
		t.Fatalf("%v", err)
	}
}

func match(path string, got, want jsontext.Value) error {
	mismatch := fmt.Errorf("%s is %.200s, want %.200s", path, got, want)
	switch want.Kind() {
	case '{':
		var g, w map[string]jsontext.Value
		if json.Unmarshal(got, &g) != nil || json.Unmarshal(want, &w) != nil {
			return mismatch
		}
		for key := range w {
			if err := match(path+"."+key, g[key], w[key]); err != nil {
				return err
			}
		}
	case '[':
		var g, w []jsontext.Value
		if json.Unmarshal(got, &g) != nil || json.Unmarshal(want, &w) != nil || len(g) != len(w) {
			return fmt.Errorf("%s has %d entries, want %d", path, len(g), len(w))
		}
		for i := range w {
			if err := match(fmt.Sprintf("%s[%d]", path, i), g[i], w[i]); err != nil {
				return err
			}
		}
	case '0':
		var g, w float64
		if got.Kind() != '0' || json.Unmarshal(got, &g) != nil || json.Unmarshal(want, &w) != nil || math.Abs(g-w) > 1e-6 {
			return mismatch
		}
	default:
		if string(got) != string(want) {
			return mismatch
		}
	}
	return nil
}

// JSON encodes a value.
func JSON[T any](t Failer, value T) []byte {
	t.Helper()
	data, err := json.Marshal(value, json.Deterministic(true))
	if err != nil {
		t.Fatalf("%v", err)
	}
	return data
}
