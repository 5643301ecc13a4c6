// Package formats keeps a small store of each format that objserver has written, and
// tests that all of them still open. `make fixtures` writes those of today's format.
package formats
