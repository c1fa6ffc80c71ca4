package format

import "strings"

// shellSafe holds the characters that need no quotes in a shell.
const shellSafe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._=-/"

// ShellQuote returns a text as one word that is safe to paste into a POSIX shell. It
// adds quotes only if they are needed.
func ShellQuote(text string) string {
	if text != "" && strings.Trim(text, shellSafe) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
