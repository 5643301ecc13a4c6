package mongostore

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/topology"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// MongoDB's error codes and labels.
const (
	codeBadValue            = 2
	codeIndexNotFound       = 27
	codeNamespaceExists     = 48
	codeCannotCreateIndex   = 67
	codeWriteConflict       = 112
	codeParallelArrays      = 171
	codePlanKilled          = 175
	codeSnapshotTooOld      = 239
	codeSnapshotUnavailable = 246
	codeNoPlan              = 291
	codeTooLargeForCache    = 388
	codeDocumentTooLarge    = 10334
	codeAmbiguousPosition   = 16746

	labelTransient     = "TransientTransactionError"
	labelUnknownCommit = "UnknownTransactionCommitResult"
)

// codesOfOutage are those of a member that is stepping down or shutting down, or cannot reach the others.
var codesOfOutage = []int{6, 7, 64, 89, 91, 134, 189, 9001, 10107, 11600, 11602, 13435, 13436}

// codesOfKilling are those of an operation or cursor that was ended from outside, or by a restart.
var codesOfKilling = []int{43, 237, 11601}

func hasCode(err error, codes ...int) bool {
	server, ok := errors.AsType[mongo.ServerError](err)
	return ok && slices.ContainsFunc(codes, server.HasErrorCode)
}

func hasLabel(err error, label string) bool {
	labelled, ok := errors.AsType[mongo.LabeledError](err)
	return ok && labelled.HasErrorLabel(label)
}

// translate turns a driver's error into one that the rest of the server knows.
func translate(err error) error {
	if err == nil {
		return nil
	}
	says := func(text string) bool { return strings.Contains(err.Error(), text) }
	switch {
	case errors.Is(err, context.Canceled):
		return err
	case hasCode(err, codeTooLargeForCache), hasCode(err, codeWriteConflict) && says("eviction"):
		return errPastCache()
	case hasCode(err, codeDocumentTooLarge):
		return object.Exceeds("the request is past the limit of 16 MiB that MongoDB sets for one document").Because(err)
	case hasCode(err, codeSnapshotTooOld, codeSnapshotUnavailable, codePlanKilled, codeIndexNotFound, codeNoPlan),
		hasCode(err, codeBadValue) && says("hint provided"):
		return fmt.Errorf("%w: %w", store.ErrStale, err)
	case hasCode(err, codeBadValue) && says("parallel arrays"):
		return query.Unsortable()
	case hasCode(err, codeParallelArrays):
		return store.Unindexable()
	case hasCode(err, codeAmbiguousPosition):
		return object.Errorf(object.Malformed, "invalid_query", "sort: a number in a path names both a position and a key")
	case hasCode(err, codeBadValue) && says("Loop"):
		return object.Errorf(object.Malformed, "invalid_query", "within: a ring crosses or touches itself").Because(err)
	case isOutage(err):
		return store.Unavailable(err)
	case mongo.IsTimeout(err):
		return fmt.Errorf("%w: %w", context.DeadlineExceeded, err)
	}
	return err
}

func errPastCache() error {
	return object.Exceeds("the change is past the limit of what MongoDB's cache holds in one transaction; make it in parts")
}

// poolError is the driver's, for a request that was waiting for a connection when its server was lost.
type poolError interface {
	error
	driver.RetryablePoolError
}

// isOutage reports whether the fault lies with the servers or the way to them, and may pass.
func isOutage(err error) bool {
	_, noServer := errors.AsType[topology.ServerSelectionError](err)
	_, noConnection := errors.AsType[topology.ConnectionError](err)
	_, poolCleared := errors.AsType[poolError](err)
	return noServer || poolCleared || (noConnection || mongo.IsNetworkError(err)) && !mongo.IsTimeout(err) ||
		hasCode(err, codesOfOutage...) || hasCode(err, codesOfKilling...) || errors.Is(err, mongo.ErrClientDisconnected)
}
