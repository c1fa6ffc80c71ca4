package planfile

import (
	"errors"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// The YAML library's work grows faster than any of these, so they are checked
// on the text before it is scanned, or on the tokens before they are parsed.
const (
	maxDepth     = 16
	maxKeys      = 5000 // also entries of a list that are not plain values
	maxKeyLength = 64
	maxRun       = 50 // of empty lines, or of the < that starts a merge key
	maxTokens    = 200_000
)

// parseYAML returns the text's only document, or nil where it has none.
func parseYAML(text string) (body ast.Node, problem *Problem) {
	if text, problem = normalize(text); problem != nil {
		return nil, problem
	}
	defer func() {
		// The library panics on some malformed input.
		if recover() != nil {
			body, problem = nil, problemAt(0, "is not valid YAML; check its brackets, quotes and indentation")
		}
	}()
	tokens := lexer.Tokenize(text)
	if problem = checkTokens(tokens); problem != nil {
		return nil, problem
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		line, cause := 0, err.Error()
		if syntax, ok := errors.AsType[yaml.Error](err); ok {
			line, cause = lineOf(syntax.GetToken()), syntax.GetMessage()
		}
		return nil, problemAt(line, "is not valid YAML (%s); check the brackets, quotes and indentation up to here", clip(cause))
	}
	for _, document := range file.Docs {
		if document.Body != nil && document.Body.Type() != ast.DirectiveType {
			return document.Body, nil
		}
	}
	return nil, nil
}

func tooLarge() *Problem {
	return problemAt(0, "is larger than %d KiB; check that it is a plan, or shorten its lists", MaxSize>>10)
}

// normalize checks the text, and leaves the library only LF for a line end and
// spaces for white space.
func normalize(text string) (string, *Problem) {
	if len(text) > MaxSize {
		return "", tooLarge()
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(text, "\uFEFF"))
	isJSON := strings.HasPrefix(strings.TrimSpace(text), "{")
	number, lastFilled := 0, 0
	longRun := strings.Repeat("<", maxRun+1)
	for line := range strings.SplitSeq(text, "\n") {
		number++
		if !utf8.ValidString(line) || strings.ContainsFunc(line, func(r rune) bool { return r != '\t' && unicode.IsControl(r) }) {
			return "", problemAt(number, "is not plain UTF-8 text; save it as UTF-8, without control characters")
		}
		content := strings.TrimLeft(line, " \t")
		if content != "" {
			lastFilled = number
		}
		switch {
		case number-lastFilled > maxRun:
			return "", problemAt(number, "has over %d empty lines in a row; remove some", maxRun)
		case strings.Contains(content, longRun):
			return "", problemAt(number, "has over %d < in a row; remove some", maxRun)
		case !isJSON && content != "" && content[0] != '#' && strings.Contains(line[:len(line)-len(content)], "\t"):
			return "", problemAt(number, "is indented with a tab; use spaces")
		}
	}
	return strings.ReplaceAll(text, "\t", " "), nil
}

func checkTokens(all token.Tokens) *Problem {
	var tokens token.Tokens
	for _, t := range all {
		if t.Type != token.CommentType {
			tokens = append(tokens, t)
		}
	}
	if len(tokens) > maxTokens {
		return tooManyValues(lineOf(tokens[maxTokens]))
	}
	if problem := checkOneDocument(tokens); problem != nil {
		return problem
	}
	var nest nesting
	for i, t := range tokens {
		previous, next := tokens[max(0, i-1)], tokens[min(i+1, len(tokens)-1)]
		nest.follow(previous, t, next)
		switch {
		case t.Type == token.TagType || t.Type == token.MappingKeyType:
			return problemAt(lineOf(t), "a plan has no use for YAML's %q; remove it, or put the text in quotes", clip(t.Value))
		case next.Type == token.MappingValueType && len(t.Value) > maxKeyLength:
			return problemAt(lineOf(t), "has a key of over %d bytes; check that it is a plan", maxKeyLength)
		case len(nest.brackets)+len(nest.columns) > maxDepth:
			return problemAt(lineOf(t), "is nested over %d levels deep; check its brackets and indentation", maxDepth)
		case nest.keys > maxKeys:
			return problemAt(lineOf(t), "has over %d keys; check that it is a plan", maxKeys)
		}
	}
	return nil
}

// checkOneDocument allows one "---" before the content, and markers that end it.
func checkOneDocument(tokens token.Tokens) *Problem {
	const mostMarkers = 3
	var end *token.Token
	markers, begun, directiveLine := 0, false, 0
	for _, t := range tokens {
		switch {
		case t.Type == token.DirectiveType:
			directiveLine = lineOf(t)
		case t.Type == token.DocumentHeaderType || t.Type == token.DocumentEndType:
			if markers++; end == nil && (begun || markers > 1) {
				end = t
			}
		case lineOf(t) == directiveLine:
			continue
		default:
			begun = true
			if end != nil {
				markers = mostMarkers + 1
			}
		}
		if markers > mostMarkers {
			return problemAt(lineOf(end), "a second document starts here; keep one plan in a file")
		}
	}
	return nil
}

// nesting follows the structure of a document through its tokens.
type nesting struct {
	brackets []token.Type
	columns  []int // of the block keys and dashes that are open
	keys     int
}

func (n *nesting) follow(previous, t, next *token.Token) {
	switch t.Type {
	case token.MappingStartType, token.SequenceStartType:
		n.brackets = append(n.brackets, t.Type)
		n.keys++
	case token.MappingEndType, token.SequenceEndType:
		n.brackets = n.brackets[:max(0, len(n.brackets)-1)]
	case token.MappingValueType:
		n.keys++
		if len(n.brackets) == 0 || n.brackets[len(n.brackets)-1] != token.MappingStartType {
			n.indent(previous)
		}
	case token.SequenceEntryType:
		n.indent(t)
		if lineOf(next) != lineOf(t) {
			n.keys++
		}
	case token.CollectEntryType:
		// In braces, a comma starts a key even where no colon follows.
		if len(n.brackets) > 0 && n.brackets[len(n.brackets)-1] == token.MappingStartType && !isKey(next) {
			n.keys++
		}
	case token.AnchorType, token.DirectiveType:
		n.keys++
	}
}

func (n *nesting) indent(t *token.Token) {
	for len(n.columns) > 0 && n.columns[len(n.columns)-1] >= t.Position.Column {
		n.columns = n.columns[:len(n.columns)-1]
	}
	// Within brackets, columns say nothing of depth.
	if len(n.brackets) == 0 || t.Type == token.SequenceEntryType {
		n.columns = append(n.columns, t.Position.Column)
	}
}

func isKey(t *token.Token) bool { return t.NextType() == token.MappingValueType }

var thousands = regexp.MustCompile(`^\d{3}(\.\d*)?\s*$`)

// splitNumber returns the token after a comma that seems to sit inside a
// number, as in [1,200, 950], which YAML would read as three entries.
func splitNumber(list *ast.SequenceNode) *token.Token {
	var suspect *token.Token
	spaced := false
	for i := 1; list.IsFlowStyle && i < len(list.Values); i++ {
		t := list.Values[i].GetToken()
		spaced = spaced || strings.HasPrefix(t.Origin, " ")
		if suspect == nil && thousands.MatchString(t.Origin) {
			suspect = t
		}
	}
	if !spaced {
		return nil
	}
	return suspect
}

func lineOf(t *token.Token) int {
	if t == nil || t.Position == nil {
		return 0
	}
	return t.Position.Line
}
