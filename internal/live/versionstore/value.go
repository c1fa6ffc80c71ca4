package versionstore

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"strconv"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/services/kpi"
)

// A value in Redis is a version as a JSON object, with one more member at its end:
//
//	{"cycle":3,…,"crc32":"1c291ca3"}
//
// The checksum covers the key, the cycle and the text before it. Checking the version's
// shape would not do, as a changed figure or another plan's version has the right shape.
const (
	endingFormat = `,"crc32":"%08x"}`
	endingLength = len(`,"crc32":"00000000"}`)
)

// field returns the name under which a plan's hash holds a cycle's version.
func field(cycle engine.Period) string { return strconv.Itoa(int(cycle)) }

// encodeValue returns the value to store for a version, under a key.
func encodeValue(key string, version *kpi.Version) ([]byte, error) {
	object, err := json.Marshal(version)
	if err != nil {
		return nil, err
	}
	start := bytes.TrimSuffix(object, []byte("}"))
	return append(start, ending(key, version.Cycle, start)...), nil
}

// decodeValue returns the version in a value. It reports false unless the value is
// what encodeValue gave for that key and cycle.
func decodeValue(key string, cycle engine.Period, value []byte) (version kpi.Version, sound bool) {
	end := len(value) - endingLength
	if end < 0 || string(value[end:]) != ending(key, cycle, value[:end]) {
		return version, false
	}
	err := json.Unmarshal(value, &version)
	return version, err == nil
}

// ending returns the text that follows the start of a value.
func ending(key string, cycle engine.Period, start []byte) string {
	sum := crc32.ChecksumIEEE([]byte(key + " " + field(cycle)))
	return fmt.Sprintf(endingFormat, crc32.Update(sum, crc32.IEEETable, start))
}
