package m01

import (
	"cmp"

	"objserver/internal/object"
)

// names holds those that are taken in a container, each with the last number tried for it.
type names map[object.Name]int

// free takes a name, or else the first of its numbered forms that is free.
func (n names) free(wanted object.Name) object.Name {
	for name := wanted; ; name = wanted.Numbered(n[wanted]) {
		if _, taken := n[name]; !taken {
			n[name] = 0
			return name
		}
		n[wanted]++
	}
}

// give names an item as nearly as it can as the source did.
func (n names) give(it *item, about *notes) object.Name {
	wanted, err := object.ParseName(it.wantedName())
	if err != nil {
		suggested, _ := object.SuggestName(it.name)
		wanted = cmp.Or(suggested, it.id.Name())
		about.add(Refused, "%v", err)
	} else if string(wanted) != it.wantedName() {
		about.add(Refused, "the name %+q is not in Unicode's form NFC", object.Shorten(it.name))
	}
	name := n.free(wanted)
	if name != wanted {
		about.add(Twin, "the name %s is taken", object.Quote(string(wanted)))
	}
	return name
}

// reserve sets aside the names that can stay as they are, each for the first item that
// has it, so that no mended or numbered name takes the place of a real one.
func (n names) reserve(items []*item) map[*item]object.Name {
	reserved := make(map[*item]object.Name, len(items))
	for _, it := range items {
		name, err := object.ParseName(it.wantedName())
		if _, taken := n[name]; err == nil && !taken && !it.attached && string(name) == it.wantedName() {
			reserved[it] = n.free(name)
		}
	}
	return reserved
}

func (it *item) wantedName() string {
	if !it.named || it.attached && it.name == it.field { // the name of a field tells nothing apart
		return it.id.String()
	}
	return it.name
}
