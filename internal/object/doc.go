// Package object is the vocabulary that every other package shares: objects,
// ids, names, paths, values, their JSON and BSON forms, and errors.
//
// A value is one of nil, bool, int64, float64, string, [Instant], [ID], [Doc]
// and []any. Values and objects are never changed once made, since a request
// may run twice on the same input and snapshots share what they load: to
// change one, build another.
package object
