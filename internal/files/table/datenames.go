package table

import "strings"

// shortestAbbreviation is the fewest letters that stand for a month or a weekday.
const shortestAbbreviation = 3

var weekdayNames = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}

// isWeekdayName reports whether a word in lower case is the English name of a
// weekday, or an abbreviation of one.
func isWeekdayName(word string) bool {
	if len(word) < shortestAbbreviation {
		return false
	}
	for _, name := range weekdayNames {
		if strings.HasPrefix(name, word) {
			return true
		}
	}
	return false
}

// monthNames are in English, German, French, Spanish, Italian, Portuguese, Dutch
// and the Scandinavian languages.
var monthNames = [12]string{
	"january januar jänner janvier enero gennaio janeiro januari",
	"february februar février fevrier febrero febbraio fevereiro februari",
	"march märz maerz mrz mars marzo março maart mrt marts",
	"april avril abril aprile",
	"may mai mayo maggio maio mei maj",
	"june juni juin junio giugno junho",
	"july juli juillet julio luglio julho",
	"august août aout agosto augustus augusti",
	"september septembre septiembre settembre setembro",
	"october oktober octobre octubre ottobre outubro",
	"november novembre noviembre novembro",
	"december dezember décembre decembre diciembre dicembre dezembro desember",
}

// monthNumbers gives the month, from 1 to 12, for each name and each abbreviation
// of one. An abbreviation that two months share, such as "jui", gives 0.
var monthNumbers = indexMonthNames()

func indexMonthNames() map[string]int {
	numbers := map[string]int{}
	for i, names := range monthNames {
		month := i + 1
		for name := range strings.FieldsSeq(names) {
			letters := []rune(name)
			for length := shortestAbbreviation; length <= len(letters); length++ {
				abbreviation := string(letters[:length])
				if other, taken := numbers[abbreviation]; taken && other != month {
					numbers[abbreviation] = 0
				} else {
					numbers[abbreviation] = month
				}
			}
		}
	}
	return numbers
}

// IsMonthName reports whether a cell holds only a month's name, or an abbreviation
// of one, such as "March", "Mar." or "3月".
func IsMonthName(cell string) bool { return monthNumber(cell) > 0 }

// monthNumber returns the month that a cell names, from 1 to 12, or else 0.
func monthNumber(cell string) int {
	c := cursor{cell}
	if number, _ := c.readNumber(); c.rest == "月" && number <= 12 {
		return number
	}
	return monthNumbers[strings.ToLower(strings.TrimSuffix(cell, "."))]
}
