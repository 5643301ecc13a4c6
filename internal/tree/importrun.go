package tree

import (
	"cmp"
	"maps"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
)

// importRun stores an import level by level, so that the store is asked about many objects at once.
type importRun struct {
	*Session
	*Import
	below  map[int][]int
	done   Imported
	faults RowFaults
}

// arrival is a row, or an object that is attached to one, on its way in.
type arrival struct {
	row       int
	pointer   string // from the row to an attached object
	container *Node  // or owner
	name      object.Name
	holder    *object.Object // of the name
	repeated  bool           // an earlier row has the name
	body      object.Doc

	sealed   sealed
	attached object.Doc // the fields of the body that are attached objects
}

func (a *arrival) isRow() bool { return a.pointer == "" }

// childrenOf returns the rows that go under one.
func (r *importRun) childrenOf(container *Node, parent int) ([]*arrival, error) {
	names := r.names(r.below[parent])
	holders, err := r.holdersOf(container.ID(), names)
	if err != nil || len(names) == 0 {
		return nil, err
	}
	arrivals, seen := make([]*arrival, len(names)), make(map[object.Name]bool, len(names))
	for k, i := range r.below[parent] {
		arrivals[k] = &arrival{row: i, container: container, name: names[k], holder: holders[k], repeated: seen[names[k]], body: r.Rows[i].Fields}
		seen[names[k]] = names[k] != ""
	}
	return arrivals, nil
}

// store stores one level, and returns the next. What lies under a row with faults is left unseen.
func (r *importRun) store(level []*arrival) (next []*arrival, err error) {
	var sound []*arrival
	var objects []sealed
	for i := 0; i < len(level) && !r.faults.full(); i++ {
		a := level[i]
		if err := r.prepare(a); err == nil {
			sound, objects = append(sound, a), append(objects, a.sealed)
		} else if !r.faults.add(a.row, a.pointer, err) {
			return nil, err
		}
	}
	if _, err := r.loadClaims(objects...); err != nil {
		return nil, err
	}
	for _, a := range sound {
		followers, err := r.write(a)
		if err != nil && (!object.Is(err, object.Conflict) || !r.faults.add(a.row, a.pointer, err)) {
			return nil, err
		}
		next = append(next, followers...)
	}
	return next, nil
}

// prepare seals an arrival, with all of its faults.
func (r *importRun) prepare(a *arrival) error {
	if !a.isRow() {
		return r.prepareAttached(a)
	}
	row := r.Rows[a.row]
	misnamed := r.checkName(a, row.Name)
	if misnamed != nil && r.Upsert { // with no object to merge it into, more cannot be said of it
		return misnamed
	} else if misnamed != nil {
		a.name, a.holder = "", nil
	}
	if row.Type != "" {
		a.body = a.body.With(object.KeyType, row.Type)
	}
	if row.NamedByID && a.holder == nil && r.typeOf(a.container.object).NamesByID {
		a.name = ""
	}
	needed, node := access.Add, a.container
	if a.holder != nil {
		needed, node = access.Edit, a.container.child(a.holder)
	}
	if !r.may(needed, node) {
		return r.forbidden("this needs the permission %s on %s", needed, node.Path())
	}
	err := withReadFaults(row.Faults, r.sealArrival(a, r.typeOf(a.container.object).DefaultChild(), row.Upload))
	if err != nil && misnamed != nil {
		r.faults.add(a.row, "", misnamed)
	}
	return cmp.Or(err, misnamed)
}

func (r *importRun) checkName(a *arrival, given string) error {
	var e *object.Error
	switch {
	case a.name == "" && given != "":
		_, err := object.ParseName(given)
		return object.InvalidAt("/_name", "%v", err)
	case a.repeated:
		e = object.Errorf(object.Conflict, "name_taken", "an earlier row has the name %s too", object.Quote(given))
	case a.holder != nil && !r.Upsert:
		e = object.Errorf(object.Conflict, "name_taken", "the name %s is taken in %s; mode=upsert merges into that object", object.Quote(given), a.container.Path())
	case a.holder != nil && !r.may(access.View, a.container.child(a.holder)):
		e = object.Errorf(object.Conflict, "name_taken", "the name %s is taken in %s", object.Quote(given), a.container.Path())
	default:
		return nil
	}
	e.Faults = object.Faults{{Pointer: "/_name", Detail: e.Detail}}
	return e
}

func (r *importRun) prepareAttached(a *arrival) error {
	if err := r.guarded(a.container).checkAttached(string(a.name), access.Edit); err != nil {
		return err
	}
	return r.sealArrival(a, r.typeOf(a.container.object).Attached[string(a.name)], nil)
}

// sealArrival seals the object that has the arrival's name with its body merged in, or else a new one.
func (r *importRun) sealArrival(a *arrival, usualType string, upload *Upload) (err error) {
	if a.holder != nil {
		usualType = a.holder.Type
	}
	typeName := cmp.Or(object.At[string](a.body, object.KeyType), usualType)
	body, faults := a.withoutAttached(r.catalog.Type(typeName))
	d := readDraft(body)
	if a.holder != nil {
		d = r.merged(a.container.child(a.holder), body)
	}
	d.upload, d.faults = upload, append(d.faults, faults...)
	switch {
	case a.holder != nil:
		a.sealed, err = r.revised(a.container.child(a.holder), d)
	case a.isRow():
		a.sealed, err = r.newChild(a.container, a.name, d)
	default:
		a.sealed, err = r.sealNew(a.container, &object.Object{ID: object.NewID(), Ancestors: []object.ID{a.container.ID().Slot()}, Name: a.name, Type: typeName}, d)
	}
	if err != nil {
		return err
	}
	return r.checkContent(a, body, upload)
}

// withoutAttached sets the attached objects apart. Versions are of another tree, and are dropped.
func (a *arrival) withoutAttached(t *schema.Type) (body object.Doc, faults object.Faults) {
	if body = a.body.Without(object.KeyVersion); t == nil {
		return body, nil
	}
	for _, field := range slices.Sorted(maps.Keys(t.Attached)) {
		value, _ := body.Get(field)
		if _, isDoc := value.(object.Doc); isDoc {
			a.attached = a.attached.With(field, value)
		} else if value != nil {
			faults.Add(object.Pointer("", field), "an attached object must be a JSON object, not %s", object.KindOf(value))
		}
		body = body.Without(field)
	}
	return body, faults
}

// checkContent refuses a file that would not have the bytes which its row describes.
func (r *importRun) checkContent(a *arrival, body object.Doc, upload *Upload) error {
	switch isFile, described := r.typeOf(a.sealed.Object).IsA(schema.File), object.At[string](body, fieldSHA256); {
	case !isFile && upload != nil:
		return object.InvalidAt("/_content", "only a File has bytes, and this is of type %s", a.sealed.Type)
	case !isFile || described == "" || described == contentOf(a.sealed.Object).SHA256:
		return nil
	case upload == nil:
		return object.InvalidAt("/sha256", "the file's bytes are missing; give them as base64 in _content, or leave out sha256")
	}
	return object.InvalidAt("/_content", "the bytes do not have the file's sha256")
}

// write stores a sealed arrival, and returns what goes under it.
func (r *importRun) write(a *arrival) (next []*arrival, err error) {
	save := r.create
	if a.holder != nil {
		save = r.update
	}
	stored, err := save(a.sealed)
	if err != nil {
		return nil, err
	}
	node := a.container.child(stored)
	if a.isRow() {
		if r.done.Nodes[a.row] = node; a.holder == nil {
			r.done.Created++
		}
		next, err = r.childrenOf(node, a.row)
	}
	for _, field := range a.attached {
		attached := &arrival{row: a.row, pointer: object.Pointer(a.pointer, field.Key), container: node, name: object.Name(field.Key), body: field.Value.(object.Doc)}
		if next = append(next, attached); a.holder != nil && err == nil {
			attached.holder, err = r.tx.Child(stored.ID.Slot(), attached.name)
		}
	}
	return next, err
}
