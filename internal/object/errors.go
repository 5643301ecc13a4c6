package object

import (
	"errors"
	"fmt"
	"strings"
)

// Kind says what sort of failure an [Error] is. The list is closed.
type Kind int

// The kinds of error.
const (
	Internal        Kind = iota // a fault of ours, whose cause is not for the caller
	Malformed                   // the request cannot be understood
	Unauthenticated             // credentials are wrong, or needed
	Forbidden                   // the caller may see the object but not do this
	NotFound                    // missing, or hidden from the caller
	NotAllowed                  // the view has no such method
	Conflict                    // the request clashes with what is stored
	Gone                        // it was there, but is too old
	Precondition                // If-Match or If-None-Match does not hold
	TooLarge                    // past a limit of size, count or depth
	TooOften                    // past a limit of rate
	Unsupported                 // a media type that is not taken
	OutOfRange                  // a range of bytes that a file does not have
	Invalid                     // the data breaks its type
	Unavailable                 // worth trying again later
)

// Error is a failure that the caller can act on.
type Error struct {
	Kind   Kind
	Code   string // stable, for programs
	Detail string // names the cause, for people
	Faults []Fault
	Extra  Doc   // further members of the answer
	Cause  error // for the log only
}

// Fault is one thing wrong with some data.
type Fault struct {
	Pointer string // a JSON Pointer to the value
	Detail  string
}

func (e *Error) Error() string {
	if e.Cause != nil {
		return e.Detail + ": " + e.Cause.Error()
	}
	return e.Detail
}

func (e *Error) Unwrap() error { return e.Cause }

// With returns a copy of e whose answer has one more member.
func (e *Error) With(key string, value any) *Error {
	next := *e
	next.Extra = e.Extra.With(key, value)
	return &next
}

// Because returns a copy of e that wraps cause.
func (e *Error) Because(cause error) *Error {
	next := *e
	next.Cause = cause
	return &next
}

// Errorf makes an error of the given kind and code.
func Errorf(kind Kind, code, format string, args ...any) *Error {
	return &Error{Kind: kind, Code: code, Detail: fmt.Sprintf(format, args...)}
}

// AsError finds the [Error] in err's chain. Any other error is Internal.
func AsError(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{Kind: Internal, Code: "internal", Detail: "the server failed; its log has the cause", Cause: err}
}

// Is reports whether err is an error of the given kind.
func Is(err error, kind Kind) bool {
	return err != nil && AsError(err).Kind == kind
}

// Exceeds reports that a stated limit was passed.
func Exceeds(format string, args ...any) *Error {
	return Errorf(TooLarge, "limit_exceeded", format, args...)
}

// BadRequest reports a request that is well-formed JSON but has the wrong shape.
func BadRequest(format string, args ...any) *Error {
	return Errorf(Malformed, "invalid_request", format, args...)
}

// Faults collects what is wrong with some data, to report it all at once.
type Faults []Fault

const (
	maxFaults     = 1000 // listed in one error
	summedFaults  = 3    // repeated in its detail
	maxQuotedText = 80
)

// Add notes one fault.
func (f *Faults) Add(pointer, format string, args ...any) {
	*f = append(*f, Fault{pointer, fmt.Sprintf(format, args...)})
}

// AddBelow notes the faults of a value that lies at the given pointer.
func (f *Faults) AddBelow(pointer string, faults []Fault) {
	for _, fault := range faults {
		*f = append(*f, Fault{pointer + fault.Pointer, fault.Detail})
	}
}

// Err returns an Invalid error that lists the faults, or nil if there are none.
func (f Faults) Err() error {
	if len(f) == 0 {
		return nil
	}
	var parts []string
	for _, fault := range f[:min(len(f), summedFaults)] {
		parts = append(parts, strings.TrimPrefix(fault.Pointer+": "+fault.Detail, ": "))
	}
	if more := len(f) - summedFaults; more > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", more))
	}
	return &Error{Kind: Invalid, Code: "invalid_data", Detail: strings.Join(parts, "; "), Faults: f[:min(len(f), maxFaults)]}
}

// InvalidAt reports a single fault.
func InvalidAt(pointer, format string, args ...any) error {
	var faults Faults
	faults.Add(pointer, format, args...)
	return faults.Err()
}

// Quote quotes a caller's text for a message, shortened if it is long.
func Quote(text string) string {
	return fmt.Sprintf("%q", Shorten(text))
}

// Shorten cuts a caller's text to a length that suits a message.
func Shorten(text string) string {
	if len(text) > maxQuotedText {
		return Clip(text, maxQuotedText) + "…"
	}
	return text
}
