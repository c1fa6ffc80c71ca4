package vocabulary_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/files/vocabulary"
	"github.com/timefence/timefence/internal/testenv"
)

// fieldsOfFile lists the fields in the order in which the file reader gives them columns.
var fieldsOfFile = map[string][]string{
	"orders": strings.Fields("date quantity order_id line due shipped_date shipped_quantity open_quantity customer " +
		"priority cancelled_date cancelled_quantity returned_quantity schedule_line scheduled_quantity unit " +
		"stock_quantity conversion_factor"),
	"purchases": strings.Fields("date supplier quantity purchase_id due received_date received_quantity proposal_id " +
		"line part open_quantity rejected_quantity accepted_quantity cancelled_date cancelled_quantity " +
		"returned_quantity schedule_line scheduled_quantity unit stock_quantity conversion_factor"),
	"forecast": strings.Fields("period quantity as_of unit conversion_factor"),
	"versions": strings.Fields("version period quantity"),
}

// assignFields gives each field its best free headers, and returns the field of each header.
func assignFields(file string, texts []string) []string {
	headers := vocabulary.ParseHeaders(texts)
	assigned := make([]string, len(texts))
	for _, field := range fieldsOfFile[file] {
		fits := make([]int, len(texts))
		for i, header := range headers {
			if assigned[i] == "" {
				fits[i] = header.Fit(file, field)
			}
		}
		for i, fit := range fits {
			if fit > 0 && fit == slices.Max(fits) {
				assigned[i] = field
			}
		}
	}
	for i, header := range headers {
		if assigned[i] == "" && header.IsStatus() {
			assigned[i] = "status"
		}
	}
	return assigned
}

func TestWholeExportsNeedNoFlag(t *testing.T) {
	blocks := strings.Split(string(testenv.ReadFile(t, "testdata/exports.txt")), "\n\n")
	for _, block := range blocks[1:] {
		title, row, _ := strings.Cut(strings.TrimSpace(block), "\n")
		file, _, _ := strings.Cut(title, ":")
		var texts, want []string
		for cell := range strings.SplitSeq(strings.ReplaceAll(row, "\n", " | "), " | ") {
			text, field, _ := strings.Cut(cell, "=")
			texts = append(texts, text)
			want = append(want, field)
		}
		for i, got := range assignFields(file, texts) {
			if got != want[i] {
				t.Errorf("%s: %q is read as %q, want %q", title, texts[i], got, want[i])
			}
		}
	}
}

func TestReleasedHeadersKeepTheirFieldsAndGrades(t *testing.T) {
	lines := slices.Collect(strings.Lines(string(testenv.ReadFile(t, "testdata/released-headers.txt"))))
	for _, line := range lines[1:] {
		key, list, _ := strings.Cut(strings.TrimSpace(line), ": ")
		parts := strings.Fields(key)
		file, field, grade := parts[0], parts[1], parts[2]
		for text := range strings.SplitSeq(list, ", ") {
			joined := strings.ReplaceAll(text, " ", "")
			for _, spelling := range []string{text, strings.ToUpper(text), joined + " [ERP]"} {
				if got := gradeOf(vocabulary.ParseHeader(spelling).Fit(file, field)); got != grade {
					t.Errorf("%q is %s for the %s of %s, want %s", spelling, got, field, file, grade)
				}
			}
		}
	}
}

func gradeOf(fit int) string {
	switch {
	case fit >= vocabulary.LikelyFit:
		return "likely"
	case fit >= vocabulary.PossibleFit:
		return "possible"
	case fit > 0:
		return "by words"
	}
	return "nothing"
}
