package object

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// ParseJSON reads one JSON value, in UTF-8, UTF-16 or UTF-32.
//
// It keeps what encoding/json drops or mends silently: the order of keys and
// the digits of integers. A repeated key and broken Unicode are Malformed,
// nesting past [MaxNesting] is TooLarge, and numbers that cannot be kept are
// Invalid, each with its pointer.
func ParseJSON(data []byte) (any, error) {
	text, err := decodeText(data)
	if err != nil {
		return nil, err
	}
	p := jsonParser{text: text}
	value, err := p.value()
	if err != nil {
		return nil, err
	}
	if p.skipSpace(); p.at < len(p.text) {
		return nil, p.expected("the end of the text")
	}
	return value, p.unkept.Err()
}

type jsonParser struct {
	text   string
	at     int
	trail  []jsonStep // the way down to the value being read
	unkept Faults
}

// jsonStep is a key in an object or, if index is not negative, a position in an array.
type jsonStep struct {
	key   string
	index int
}

func (p *jsonParser) value() (any, error) {
	p.skipSpace()
	switch c := p.peek(); {
	case c == '{':
		return p.object()
	case c == '[':
		return p.array()
	case c == '"':
		return p.string()
	case c == '-' || isDigit(c):
		return p.number()
	case p.take("true"):
		return true, nil
	case p.take("false"):
		return false, nil
	case p.take("null"):
		return nil, nil
	}
	return nil, p.expected("a value")
}

func (p *jsonParser) object() (any, error) {
	const scannedKeys = 16 // beyond so many, a set finds repeats faster
	doc := Doc{}
	var seen map[string]bool
	err := p.members("}", func() error {
		if p.skipSpace(); p.peek() != '"' {
			return p.expected("a key in double quotes")
		}
		start := p.at
		key, err := p.string()
		if err != nil {
			return err
		}
		if seen[key] || doc[:min(len(doc), scannedKeys)].index(key) >= 0 {
			p.at = start
			return p.fail("the key %s is repeated", Quote(key))
		}
		if len(doc) == scannedKeys {
			seen = map[string]bool{}
		}
		if seen != nil {
			seen[key] = true
		}
		if p.skipSpace(); !p.take(":") {
			return p.expected("a colon")
		}
		p.trail[len(p.trail)-1] = jsonStep{key, -1}
		value, err := p.value()
		doc = append(doc, Field{key, value})
		return err
	})
	return doc, err
}

func (p *jsonParser) array() (any, error) {
	list := []any{}
	err := p.members("]", func() error {
		p.trail[len(p.trail)-1] = jsonStep{index: len(list)}
		value, err := p.value()
		list = append(list, value)
		return err
	})
	return list, err
}

// members reads from an opening bracket to its closing one.
func (p *jsonParser) members(closing string, member func() error) error {
	if len(p.trail) == MaxNesting {
		return errNesting()
	}
	p.at++
	if p.skipSpace(); p.take(closing) {
		return nil
	}
	p.trail = append(p.trail, jsonStep{})
	for {
		if err := member(); err != nil {
			return err
		}
		if p.skipSpace(); p.take(closing) {
			p.trail = p.trail[:len(p.trail)-1]
			return nil
		}
		if !p.take(",") {
			return p.expected("a comma or " + closing)
		}
	}
}

func errNesting() error {
	return Exceeds("the JSON is nested deeper than the limit of %d levels", MaxNesting)
}

func (p *jsonParser) number() (any, error) {
	start := p.at
	p.take("-")
	ok := p.take("0") || p.digits()
	if ok && p.take(".") {
		ok = p.digits()
	}
	if ok && (p.take("e") || p.take("E")) {
		_ = p.take("+") || p.take("-")
		ok = p.digits()
	}
	if !ok {
		return nil, p.expected("a digit")
	}
	text := p.text[start:p.at]
	value, kept := keepNumber(text)
	if !kept && len(p.unkept) < maxFaults {
		p.unkept.Add(p.pointer(), "the number %s fits neither a 64-bit integer nor a double; round it, or send it as a string", Shorten(text))
	}
	return value, nil
}

func (p *jsonParser) digits() bool {
	start := p.at
	for isDigit(p.peek()) {
		p.at++
	}
	return p.at > start
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func (p *jsonParser) string() (string, error) {
	p.at++
	var unescaped []byte
	for start := p.at; ; {
		switch c := p.peek(); {
		case p.at == len(p.text):
			return "", p.expected("a closing quote")
		case c == '"':
			p.at++
			if unescaped == nil {
				return p.text[start : p.at-1], nil
			}
			return string(append(unescaped, p.text[start:p.at-1]...)), nil
		case c == '\\':
			unescaped = append(unescaped, p.text[start:p.at]...)
			r, err := p.escape()
			if err != nil {
				return "", err
			}
			unescaped, start = utf8.AppendRune(unescaped, r), p.at
		case c < ' ':
			return "", p.fail("the control character %q must be escaped", c)
		case c < utf8.RuneSelf:
			p.at++
		default:
			_, size := utf8.DecodeRuneInString(p.text[p.at:])
			if size == 1 {
				return "", p.notUTF8()
			}
			p.at += size
		}
	}
}

func (p *jsonParser) escape() (rune, error) {
	start := p.at
	if r, ok := p.codeUnit(); ok {
		if !utf16.IsSurrogate(r) {
			return r, nil
		}
		low, _ := p.codeUnit()
		if r = utf16.DecodeRune(r, low); r != utf8.RuneError {
			return r, nil
		}
		p.at = start
		return 0, p.fail("half of a surrogate pair is not a character")
	}
	p.at++
	i := strings.IndexByte(`"\/bfnrt`, p.peek())
	if i < 0 {
		return 0, p.expected(`one of " \ / b f n r t, or u and four hexadecimal digits`)
	}
	p.at++
	return rune("\"\\/\b\f\n\r\t"[i]), nil
}

// codeUnit reads \uXXXX.
func (p *jsonParser) codeUnit() (rune, bool) {
	rest := p.text[p.at:]
	if len(rest) < 6 || !strings.HasPrefix(rest, `\u`) {
		return 0, false
	}
	unit, err := strconv.ParseUint(rest[2:6], 16, 16)
	if err != nil {
		return 0, false
	}
	p.at += 6
	return rune(unit), true
}

func (p *jsonParser) peek() byte {
	if p.at < len(p.text) {
		return p.text[p.at]
	}
	return 0
}

func (p *jsonParser) take(token string) bool {
	found := strings.HasPrefix(p.text[p.at:], token)
	if found {
		p.at += len(token)
	}
	return found
}

func (p *jsonParser) skipSpace() {
	for c := p.peek(); c == ' ' || c == '\n' || c == '\t' || c == '\r'; c = p.peek() {
		p.at++
	}
}

func (p *jsonParser) pointer() string {
	pointer := ""
	for _, step := range p.trail {
		if step.index >= 0 {
			step.key = strconv.Itoa(step.index)
		}
		pointer = Pointer(pointer, step.key)
	}
	return pointer
}

func (p *jsonParser) expected(what string) error {
	if p.at == len(p.text) {
		return p.fail("expected %s, but the text ends", what)
	}
	r, size := utf8.DecodeRuneInString(p.text[p.at:])
	if r == utf8.RuneError && size == 1 {
		return p.notUTF8()
	}
	return p.fail("expected %s, but found %q", what, r)
}

func (p *jsonParser) notUTF8() error {
	return p.fail("the byte 0x%02X is not valid UTF-8; save the text as UTF-8", p.peek())
}

func (p *jsonParser) fail(format string, args ...any) error {
	before := p.text[:p.at]
	line := 1 + strings.Count(before, "\n")
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return Errorf(Malformed, "invalid_json", "malformed JSON at line %d, column %d (offset %d): %s",
		line, column, p.at, fmt.Sprintf(format, args...))
}
