package object

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// RawJSON is JSON that is already written. It may stand in a value that is
// only going to be written out.
type RawJSON []byte

// Appender writes its own JSON, and may stand wherever [RawJSON] may.
type Appender interface {
	AppendJSON(dst []byte) []byte
}

// JSON returns a value's JSON.
func JSON(value any) []byte { return AppendJSON(nil, value) }

// AppendJSON appends a value's JSON. Instants and ids become strings.
func AppendJSON(dst []byte, value any) []byte {
	switch v := value.(type) {
	case nil:
		return append(dst, "null"...)
	case bool:
		return strconv.AppendBool(dst, v)
	case int64:
		return strconv.AppendInt(dst, v, 10)
	case float64:
		return appendFloat(dst, v)
	case string:
		return appendString(dst, v)
	case Instant:
		return append(v.appendText(append(dst, '"')), '"')
	case ID:
		return v.appendJSON(dst)
	case RawJSON:
		return append(dst, v...)
	case Appender:
		return v.AppendJSON(dst)
	case Doc:
		dst = append(dst, '{')
		for i, field := range v {
			dst = append(appendString(appendComma(dst, i), field.Key), ':')
			dst = AppendJSON(dst, field.Value)
		}
		return append(dst, '}')
	case []any:
		dst = append(dst, '[')
		for i, item := range v {
			dst = AppendJSON(appendComma(dst, i), item)
		}
		return append(dst, ']')
	}
	panic(fmt.Sprintf("object: %T is not a value", value))
}

func appendComma(dst []byte, position int) []byte {
	if position > 0 {
		return append(dst, ',')
	}
	return dst
}

func appendString[Text string | []byte](dst []byte, text Text) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c >= utf8.RuneSelf || c == '"' || c == '\\' {
			return appendEscaped(dst, string(text))
		}
	}
	return append(append(append(dst, '"'), text...), '"')
}

func appendEscaped(dst []byte, text string) []byte {
	text = strings.ToValidUTF8(text, "\uFFFD")
	dst = append(dst, '"')
	start := 0
	for i := range len(text) {
		c := text[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst, start = append(dst, text[start:i]...), i+1
		if short := strings.IndexByte("\"\\\n\r\t", c); short >= 0 {
			dst = append(dst, '\\', `"\nrt`[short])
		} else {
			dst = hex.AppendEncode(append(dst, `\u00`...), []byte{c})
		}
	}
	return append(append(dst, text[start:]...), '"')
}
