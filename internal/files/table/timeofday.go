package table

import "time"

// readRest reads what follows a day, and reports whether that is a time of day or nothing.
func (d *parsedDate) readRest(rest string) bool {
	if timeOfDay, ok := parsePlainTime(rest); ok {
		d.timeOfDay = timeOfDay
		return true
	}
	c := cursor{rest}
	return c.atEnd() || (d.readTimeOfDay(&c) && d.readOffset(&c) && c.atEnd())
}

// parsePlainTime is a quick way for the form that databases write: " 16:05:09" or "T16:05:09".
func parsePlainTime(text string) (_ time.Duration, ok bool) {
	if len(text) != len(" 16:05:09") || !beginsTimeOfDay(text) || text[3] != ':' || text[6] != ':' {
		return 0, false
	}
	hour, minute, second := twoDigits(text[1:]), twoDigits(text[4:]), twoDigits(text[7:])
	ok = hour < 24 && minute < 60 && second < 60
	return time.Duration(hour*3600+minute*60+second) * time.Second, ok
}

// twoDigits returns the number that begins a text, or 100 if that is not two digits.
func twoDigits(text string) int {
	tens, ones := text[0]-'0', text[1]-'0'
	if tens > 9 || ones > 9 {
		return 100
	}
	return int(tens*10 + ones)
}

// readTimeOfDay reads the time that follows a date, such as "T16:05:09.25" or
// " 4:05 PM", and reports whether it is valid.
func (d *parsedDate) readTimeOfDay(c *cursor) bool {
	if !c.skip("T") && c.readSeparator() != ' ' {
		return false
	}
	hour, digits := c.readNumber()
	if digits == 0 || hour > 23 || !c.skip(":") {
		return false
	}
	minute, digits := c.readNumber()
	if digits != 2 || minute > 59 {
		return false
	}
	d.timeOfDay = time.Duration(minute) * time.Minute
	if c.skip(":") {
		second, digits := c.readNumber()
		if digits != 2 || second > 59 {
			return false
		}
		d.timeOfDay += time.Duration(second)*time.Second + c.readFraction()
	}

	c.skipSpace()
	afternoon := c.skip("PM")
	if afternoon || c.skip("AM") {
		if hour > 12 {
			return false
		}
		hour %= 12 // 12 AM is midnight, and 12 PM is noon
		if afternoon {
			hour += 12
		}
		c.skipSpace()
	}
	d.timeOfDay += time.Duration(hour) * time.Hour
	return true
}

// readOffset reads the UTC offset that may follow a time: Z, UTC, GMT, +02, +0200
// or +02:00. It reports false if something else follows.
func (d *parsedDate) readOffset(c *cursor) bool {
	if c.atEnd() {
		return true
	}
	d.hasOffset = true
	if c.skip("Z") || c.skip("UTC") || c.skip("GMT") {
		return true
	}
	west := c.skip("-")
	if !west && !c.skip("+") {
		return false
	}
	hours, minutes, ok := readHoursAndMinutes(c)
	if !ok || hours > 23 || minutes > 59 {
		return false
	}
	d.offset = time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute
	if west {
		d.offset = -d.offset
	}
	return true
}

// readHoursAndMinutes reads an offset without its sign: 02, 0200 or 02:00.
func readHoursAndMinutes(c *cursor) (hours, minutes int, ok bool) {
	number, digits := c.readNumber()
	if digits == 4 {
		return number / 100, number % 100, true
	}
	if digits == 2 && c.skip(":") {
		minutes, digits = c.readNumber()
	}
	return number, minutes, digits == 2
}
