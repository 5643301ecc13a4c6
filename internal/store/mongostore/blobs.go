package mongostore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/object"
	"objserver/internal/store"
)

// Blobs are GridFS files, so MongoDB's tools can read them. They are not written
// through the driver's bucket, whose uploads take 16 MiB each and show only when
// they are done, and whose downloads cannot seek.
const (
	collFiles  = "fs.files"
	collChunks = "fs.chunks"

	chunkBytes = 255 << 10
	chunkStep  = 8        // chunks to a command
	leastAhead = 64 << 10 // so that a small range is one query, even across two chunks
)

// blobs implements [store.Blobs]. A blob's age is its uploadDate.
type blobs struct{ files, chunks *mongo.Collection }

// Blobs implements [store.Store].
func (s *Store) Blobs() store.Blobs {
	return blobs{s.db.Collection(collFiles), s.db.Collection(collChunks)}
}

func chunkIndex() mongo.IndexModel {
	return mongo.IndexModel{Keys: d("files_id", 1, "n", 1), Options: options.Index().SetName("files_id_1_n_1").SetUnique(true)}
}

func (s *Store) indexChunks(ctx context.Context) error {
	_, err := s.db.Collection(collChunks).Indexes().CreateOne(ctx, chunkIndex())
	return err
}

// Put makes the file's document first, so that the sweep finds whatever a broken upload leaves.
func (b blobs) Put(ctx context.Context, id object.ID, content io.Reader) error {
	file := d("_id", value(id), "filename", id.String(), "chunkSize", int32(chunkBytes), "length", int64(0), "uploadDate", time.Now())
	if _, err := b.files.InsertOne(ctx, file); err != nil {
		return translate(err)
	}
	var step bytes.Buffer
	for length := int64(0); ; step.Reset() {
		n, err := step.ReadFrom(io.LimitReader(content, chunkStep*chunkBytes))
		if n == 0 || err != nil {
			return err
		}
		if err := b.insertChunks(ctx, id, length/chunkBytes, step.Bytes()); err != nil {
			return err
		}
		length += n
		if err := b.renew(ctx, id, d("length", length)); err != nil || n < chunkStep*chunkBytes {
			return err
		}
	}
}

func (b blobs) insertChunks(ctx context.Context, id object.ID, first int64, data []byte) error {
	var chunks []bson.D
	for chunk := range slices.Chunk(data, chunkBytes) {
		chunks = append(chunks, d("files_id", value(id), "n", int32(first)+int32(len(chunks)), "data", chunk))
	}
	_, err := b.chunks.InsertMany(ctx, chunks)
	return translate(err)
}

func (b blobs) Renew(ctx context.Context, id object.ID) error { return b.renew(ctx, id, nil) }

func (b blobs) renew(ctx context.Context, id object.ID, more bson.D) error {
	result, err := b.files.UpdateOne(ctx, d("_id", value(id), "doomed", d("$ne", true)), d("$set", append(more, d("uploadDate", time.Now())...)))
	if err == nil && result.MatchedCount == 0 {
		return fmt.Errorf("the blob %s is gone", id)
	}
	return translate(err)
}

func (b blobs) Each(ctx context.Context, before time.Time, visit func(object.ID) error) error {
	cursor, err := b.files.Find(ctx, d("uploadDate", d("$lt", before)), options.Find().SetProjection(d("_id", 1)).SetBatchSize(lookupStep))
	if err != nil {
		return translate(err)
	}
	defer cursor.Close(ctx)
	for cursor.Next(ctx) {
		if err := visit(object.At[object.ID](object.ElementsOf(cursor.Current), "_id")); err != nil {
			return err
		}
	}
	return translate(cursor.Err())
}

// Delete dooms the blob, which ends renewals, and removes its document last, so
// that a deletion which breaks off is found again.
func (b blobs) Delete(ctx context.Context, id object.ID, before time.Time) error {
	result, err := b.files.UpdateOne(ctx, d("_id", value(id), "uploadDate", d("$lt", before)), d("$set", d("doomed", true)))
	if err != nil {
		return translate(err)
	}
	// With no document at all, there may still be chunks of an upload that outlasted its sweep.
	if result.MatchedCount == 0 {
		if err := b.files.FindOne(ctx, byID(value(id))).Err(); !errors.Is(err, mongo.ErrNoDocuments) {
			return translate(err)
		}
	}
	if _, err = b.chunks.DeleteMany(ctx, d("files_id", value(id))); err == nil {
		_, err = b.files.DeleteOne(ctx, byID(value(id)))
	}
	return translate(err)
}

func (b blobs) Open(ctx context.Context, id object.ID) (io.ReadSeekCloser, error) {
	file, err := b.files.FindOne(ctx, byID(value(id))).Raw()
	if err != nil {
		return nil, translate(err)
	}
	source := &chunkSource{ctx: ctx, chunks: b.chunks, id: id}
	return struct {
		io.ReadSeeker
		io.Closer
	}{io.NewSectionReader(source, 0, object.At[int64](object.ElementsOf(file), "length")), io.NopCloser(nil)}, nil
}

// chunkSource reads a blob by the numbers of its chunks. It holds no cursor while a client is slow.
type chunkSource struct {
	ctx    context.Context
	chunks *mongo.Collection
	id     object.ID
	start  int64 // of what it holds
	held   []byte
}

func (c *chunkSource) ReadAt(into []byte, offset int64) (n int, err error) {
	for n < len(into) {
		at := offset + int64(n)
		if at < c.start || at >= c.start+int64(len(c.held)) {
			if err := c.fetch(at); err != nil {
				return n, err
			}
		}
		n += copy(into[n:], c.held[at-c.start:])
	}
	return n, nil
}

// fetch loads the chunk that holds an offset, and ever more after it as reading runs on.
func (c *chunkSource) fetch(offset int64) error {
	ahead := int64(leastAhead)
	if offset == c.start+int64(len(c.held)) {
		ahead = min(max(ahead, 2*int64(len(c.held))), chunkStep*chunkBytes)
	}
	first, last := offset/chunkBytes, (offset+ahead-1)/chunkBytes
	cursor, err := c.chunks.Find(c.ctx, d("files_id", value(c.id), "n", d("$gte", first, "$lte", last)), options.Find().SetSort(d("n", 1)))
	if err != nil {
		return translate(err)
	}
	defer cursor.Close(c.ctx)
	c.start, c.held = first*chunkBytes, c.held[:0]
	for n := first; cursor.Next(c.ctx) && cursor.Current.Lookup("n").AsInt64() == n; n++ {
		_, data := cursor.Current.Lookup("data").Binary()
		if c.held = append(c.held, data...); len(data) != chunkBytes {
			break // the last one, or else those after it would land at the wrong offsets
		}
	}
	if offset >= c.start+int64(len(c.held)) {
		return errors.Join(translate(cursor.Err()), fmt.Errorf("the blob %s lacks its chunk %d", c.id, first))
	}
	return nil
}
