package m01

import (
	"crypto/sha256"

	"objserver/internal/object"
	"objserver/internal/schema"
)

// link gives each item an id of its own and a parent, and leaves no cycle.
func (m *Migration) link() {
	byRef := m.identify()
	byRef[object.RootID().String()], byRef[m.options.Root.String()] = m.root, m.root
	var made []*item
	for _, it := range m.items {
		switch parent := byRef[it.parentRef]; {
		case it.removed:
			it.notes.add(Removed, "it was removed from the field %s of %s", object.Quote(it.field), object.Quote(it.parentRef))
		case it.attached && (parent == nil || it.parentRef == ""):
			it.notes.add(Orphan, "the owner %s of the field %s is not in the database", object.Quote(it.parentRef), object.Quote(it.field))
		case it.parentRef == "":
			if len(made) == 0 || made[len(made)-1].collection != it.collection {
				made = append(made, m.containerFor(it.collection))
			}
			if it.parent = made[len(made)-1]; it.named {
				it.parent.typ = schema.Object
			}
		case parent == nil:
			it.notes.add(Orphan, "its parent %s is not in the database", object.Quote(it.parentRef))
		default:
			it.parent = parent
		}
	}
	cutCycles(m.items)
	for _, it := range m.items {
		if it.parent != nil {
			it.parent.children = append(it.parent.children, it)
		}
	}
	m.root.children = append(m.root.children, made...)
}

// identify lets the first holder of each id keep it, and returns the items by their ids in the source.
func (m *Migration) identify() map[string]*item {
	byRef := make(map[string]*item, len(m.items))
	m.ids = map[object.ID]bool{object.RootID(): true}
	var unnamed []*item
	for _, it := range m.items {
		first := byRef[it.ref]
		if first == nil {
			byRef[it.ref] = it
		}
		switch id, isID := object.ParseID(it.ref); {
		case first != nil:
			it.notes.add(NewID, "%s has the same id, and gets whatever names it as its parent or owner", first)
		case !isID:
			it.notes.add(NewID, "its id is not an ObjectId")
		case !m.takeID(id):
			it.notes.add(NewID, "its id is reserved")
		default:
			it.id = id
			continue
		}
		unnamed = append(unnamed, it)
	}
	for _, it := range unnamed {
		it.id = m.newID("document", it.collection, it.ref)
	}
	return byRef
}

// takeID takes an id, unless an object has it already, or has it as the slot for what is attached.
func (m *Migration) takeID(id object.ID) bool {
	if m.ids[id] || m.ids[id.Slot()] {
		return false
	}
	m.ids[id] = true
	return true
}

// newID derives a free id from some words, so that a dry run tells the paths of the real one.
func (m *Migration) newID(words ...string) object.ID {
	for sum := sha256.Sum256(object.JSON(object.List(words))); ; sum = sha256.Sum256(sum[:]) {
		if id := object.ID(sum[:]); m.takeID(id) {
			return id
		}
	}
}

// containerFor makes the container of a collection's items that name none.
func (m *Migration) containerFor(collection string) *item {
	it := &item{collection: collection, name: collection, named: true, typ: schema.Storage, id: m.newID("collection", collection), parent: m.root}
	it.notes.add(Collection, "holds its documents that have no %s", keyParent)
	return it
}

// cutCycles takes the parent from one item of each cycle.
func cutCycles(items []*item) {
	reachedFrom := make(map[*item]*item, len(items))
	for _, start := range items {
		it := start
		for ; it != nil && reachedFrom[it] == nil; it = it.parent {
			reachedFrom[it] = start
		}
		if it != nil && reachedFrom[it] == start { // this walk has met itself
			it.notes.add(Cycle, "it lies below itself, by way of %s", it.parent)
			it.parent = nil
		}
	}
}
