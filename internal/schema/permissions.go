package schema

import (
	"regexp"
	"slices"
	"strings"

	"objserver/internal/object"
)

var permissionName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.:-]{0,63}$`)

// IsPermissionName reports whether a permission could have that name.
func IsPermissionName(name string) bool { return permissionName.MatchString(name) }

// Guard names the permissions that a top-level field needs, beyond those on its
// object. Each of a type's ancestors can add one: all must hold.
type Guard struct {
	Field       string
	Read, Write string // empty if none is needed
}

func (p *parser) parsePermissions(value any, pointer string) {
	fields, ok := value.(object.Doc)
	if !ok {
		p.faults.Add(pointer, "expected an object of fields, not %s", object.KindOf(value))
	}
	for _, field := range fields {
		doc, _ := field.Value.(object.Doc)
		wellFormed := len(doc) > 0 && len(doc.Without("read", "write")) == 0 && every(doc, func(f object.Field) bool {
			name, _ := f.Value.(string)
			return IsPermissionName(name)
		})
		switch at := object.Pointer(pointer, field.Key); {
		case !wellFormed:
			p.faults.Add(at, `expected the name of a permission in read, write or both, such as {"read": "hr.view"}`)
		case object.IsServerKey(field.Key):
			p.faults.Add(at, "keys that start with _ are the server's")
		case strings.Contains(field.Key, "."): // taken for a key, it would guard nothing of what was meant
			p.faults.Add(at, "only a whole top-level field can have permissions")
		default:
			p.guards = append(p.guards, Guard{field.Key, object.At[string](doc, "read"), object.At[string](doc, "write")})
		}
	}
}

// Permissions returns the names of the permissions that the types' guards use, sorted.
func (types Types) Permissions() []string {
	var names []string
	for _, t := range types {
		for _, guard := range t.Guards {
			names = append(names, guard.Read, guard.Write)
		}
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool { return name == "" })
}

// Readers returns, for each permission that reading a field needs in some of the types, which those are.
// The empty field stands for any.
func (types Types) Readers(field string) map[string]Types {
	var byPermission map[string]Types
	for _, t := range types {
		for _, guard := range t.Guards {
			if guard.Read != "" && (guard.Field == field || field == "") && !slices.Contains(byPermission[guard.Read], t) {
				if byPermission == nil {
					byPermission = map[string]Types{}
				}
				byPermission[guard.Read] = append(byPermission[guard.Read], t)
			}
		}
	}
	return byPermission
}
