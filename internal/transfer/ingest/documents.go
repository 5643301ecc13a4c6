package ingest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/transfer/table"
)

// documents is the source of any kind of JSON.
type documents struct {
	options  Options
	texts    []json.RawMessage
	lines    []int // where each starts; nil if they are an array's elements
	features bool
	records  []record
}

// record is one parsed document.
type record struct {
	fields   object.Doc
	geometry object.Doc // a feature's
	id       any        // likewise
	faults   object.Faults
}

func (f *File) openJSON(text string) (int, error) {
	d := &documents{options: f.options}
	// RFC 8142 starts each line with a separator, which JSON has nowhere else.
	err := d.split(strings.ReplaceAll(text, "\x1e", " "))
	if err == nil && len(d.texts) == 1 && d.lines != nil {
		err = d.unwrap()
	}
	d.features = d.features || len(d.texts) > 0 && isFeature(d.texts[0])
	if f.options.Format == GeoJSON && !d.features && err == nil {
		err = table.Malformed("the file is JSON, but neither a FeatureCollection nor a Feature")
	}
	switch {
	case d.features:
		f.note("format", GeoJSON)
	case d.lines != nil:
		f.note("format", Lines)
	default:
		f.note("format", JSON)
	}
	f.source, d.records = d, make([]record, len(d.texts))
	return len(d.texts), err
}

// split finds the documents of a text: the elements of its array, or else one after the other.
func (d *documents) split(text string) error {
	decoder := json.NewDecoder(strings.NewReader(text))
	inArray := strings.HasPrefix(strings.TrimSpace(text), "[")
	if inArray {
		_, _ = decoder.Token() // the bracket
	}
	for line, counted := 1, 0; decoder.More(); {
		var document json.RawMessage
		if from := int(decoder.InputOffset()); decoder.Decode(&document) != nil {
			return errSyntax(text, from, inArray)
		}
		if d.texts = append(d.texts, document); !inArray {
			start := int(decoder.InputOffset()) - len(document)
			line, counted = line+strings.Count(text[counted:start], "\n"), start
			d.lines = append(d.lines, line)
		}
		budget := d.options.Table.Budget
		if err := cmp.Or(budget.CheckRows(len(d.texts)), budget.Spend(bytes.Count(document, []byte(",")), 0)); err != nil {
			return err
		}
	}
	end := int(decoder.InputOffset())
	if rest := strings.TrimSpace(text[end:]); inArray && rest != "]" || !inArray && rest != "" {
		return errSyntax(text, end, inArray)
	}
	return nil
}

// errSyntax words the fault in a text, which lies in the value from a position on unless the text is an array.
func errSyntax(text string, from int, inArray bool) error {
	if inArray {
		from = 0
	}
	at, why := len(strings.TrimRight(text, " \t\r\n")), "the text ends too soon; is the file cut short?"
	err := json.NewDecoder(strings.NewReader(text[from:])).Decode(new(skipped))
	if inArray {
		err = json.Unmarshal([]byte(text), new(skipped))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		at, why = from+max(int(syntax.Offset)-1, 0), syntax.Error()
	}
	before := text[:at]
	return object.Errorf(object.Malformed, "invalid_json", "malformed JSON at line %d, column %d: %s",
		1+strings.Count(before, "\n"), 1+utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]), why)
}

// skipped takes any JSON, and keeps nothing.
type skipped struct{}

func (*skipped) UnmarshalJSON([]byte) error { return nil }

// unwrap replaces the only document by those that it lists, if it is a FeatureCollection or a page of a query.
func (d *documents) unwrap() error {
	var members map[string]json.RawMessage
	if json.Unmarshal(d.texts[0], &members) != nil || members[object.KeyName] != nil || members[object.KeyID] != nil {
		return nil
	}
	list := members["items"]
	if d.features = string(members["type"]) == `"FeatureCollection"`; d.features {
		list = members["features"]
		if err := checkCRS(members["crs"]); err != nil {
			return err
		}
	} else if !isPage(members) || d.options.Format == Lines {
		return nil
	}
	if !bytes.HasPrefix(list, []byte("[")) {
		return table.Malformed("the FeatureCollection has no array of features")
	}
	d.texts, d.lines = nil, nil
	if d.options.Table.Budget != nil {
		d.options.Table.Budget = &table.Budget{} // the values have been counted once
	}
	return d.split(string(list))
}

func isPage(members map[string]json.RawMessage) bool {
	for key := range members {
		if !slices.Contains([]string{"items", "page", "size", "pages", "total", "next", "facets", "explain"}, key) {
			return false
		}
	}
	first, isList := bytes.CutPrefix(members["items"], []byte("["))
	first = bytes.TrimSpace(first)
	return isList && (first[0] == '{' || first[0] == ']')
}

func (d *documents) identify(row int) (int, func(string) (string, bool), error) {
	number := row + 1
	if d.lines != nil {
		number = d.lines[row]
	}
	r, err := d.parse(row)
	if err != nil {
		e := *object.AsError(err)
		e.Detail = fmt.Sprintf("within row %d: %s", number, e.Detail)
		return 0, nil, &e
	}
	if d.options.Table.Budget != nil { // else the file is being split, and may be too large to hold parsed
		d.records[row] = r
	}
	return number, func(key string) (string, bool) {
		value, _ := r.fields.Get(key)
		if path, err := query.ParsePath(key); value == nil && err == nil && len(path) > 1 {
			value, _ = object.Follow(r.fields, path.Pointer())
		} else if value == nil && key == "id" {
			value = r.id
		}
		return keyText(key, value), value != nil
	}, nil
}

// keyText spells a name or an id. MongoDB takes any value for an id.
func keyText(key string, value any) string {
	switch value := value.(type) {
	case string:
		return value
	case object.Instant:
		return value.String()
	case nil:
		return ""
	case bool, object.Doc, []any:
		if key == object.KeyName || !object.IsServerKey(key) {
			return ""
		}
	}
	return string(object.JSON(value))
}

func (d *documents) parse(row int) (r record, err error) {
	value, err := object.ParseJSON(d.texts[row])
	if object.Is(err, object.Invalid) {
		r.faults = object.AsError(err).Faults
	} else if err != nil {
		return r, err
	}
	doc, isDoc := value.(object.Doc)
	switch {
	case !isDoc:
		r.faults.Add("", "expected a JSON object, not %s", object.KindOf(value))
	case d.features:
		r.readFeature(doc)
	default:
		r.fields = doc
	}
	// In an export of ours, $oid is a key like any other.
	if _, exported := r.fields.Get(object.KeyVersion); !exported {
		r.fields = fromExtendedFields(r.fields, "", &r.faults).Without("__v") // Mongoose's version
	}
	return r, nil
}

func (d *documents) convert(f *File, types []*schema.Type) error {
	for _, rows := range groups(types) {
		t := types[rows[0]]
		shape := newFeatureShape(t)
		dropsName := d.options.Name != "" && !hasRoom(t, d.options.Name)
		for _, i := range rows {
			r, row := d.records[i], &f.Rows[i]
			row.Fields, row.Faults = r.fields.Without(object.KeyName, object.KeyType), append(row.Faults, r.faults...)
			if dropsName {
				row.Fields = row.Fields.Without(d.options.Name)
			}
			withDays(row.Fields, t, nil)
			if d.features {
				if err := shape.place(f, i, r); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (d *documents) columnOf(_ int, pointer string) string { return dotted(pointer) }

func (d *documents) size(row int) int { return len(d.texts[row]) + len(",") }

func (d *documents) excerpt(rows []int) ([]byte, int, error) {
	data := []byte("[")
	for _, i := range rows {
		data = append(append(data, d.texts[i]...), ',')
	}
	data[len(data)-1] = ']'
	return data, 1, nil
}
