package publish

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/store"
	"objserver/internal/transfer/ingest"
	"objserver/internal/transfer/table"
	"objserver/internal/tree"
)

// previewed is how many objects a dry run shows.
const previewed = 10

func importParams() (names []string) {
	for _, param := range ingest.Params() {
		names = append(names, param.Name)
	}
	return append(names, paramDryRun)
}

func (c *call) importObjects() (*response, error) {
	options, err := c.importOptions()
	if err != nil {
		return nil, err
	}
	body, err := c.readImport()
	if err != nil {
		return nil, err
	}
	defer c.admission.bodies.give(metered(body))
	return c.through(c.admission.parsed, min(int64(metered(body)), maxParsedBytes), func() (*response, error) { return c.importBody(body, options) })
}

func (c *call) importBody(body []byte, options ingest.Options) (*response, error) {
	data, err := c.unwrapImport(body, &options)
	if err != nil {
		return nil, err
	}
	if first, err := c.replay(); first != nil || err != nil {
		return first, err
	}
	file, err := ingest.Read(data, options)
	if err != nil {
		return nil, err
	}
	var types []*schema.Type
	if err := c.Tree.View(c.ctx, c.actor, func(s *tree.Session) (err error) {
		types, err = file.Survey(s, c.path)
		return err
	}); err != nil {
		return nil, err
	}
	return c.storeImport(file, types)
}

// importOptions reads the parameters, and refuses a caller who may not import before their file is sent.
func (c *call) importOptions() (ingest.Options, error) {
	options, err := ingest.ParseOptions(c.params)
	if err != nil {
		return options, err
	}
	options.Table.Budget = &table.Budget{}
	err = c.Tree.View(c.ctx, c.actor, func(s *tree.Session) error {
		t, err := s.ImportType(c.path, options.Type, options.Upsert)
		options.Table.Known = ingest.Known(t, options.Name)
		return err
	})
	return options, cmp.Or(err, c.checkEncoding())
}

// readImport reads the whole body, which the caller gives back to the meter.
func (c *call) readImport() ([]byte, error) {
	tooLarge := object.Exceeds("the file is past the limit of %d MiB for one import; objserver import sends it in parts", table.MaxBytes>>20)
	size := int(c.http.ContentLength)
	if c.http.ContentLength > table.MaxBytes {
		return nil, tooLarge
	} else if size < 0 {
		size = table.MaxBytes
	}
	body, err := readMetered(io.LimitReader(c.bodyStream(), table.MaxBytes+1), size, c.admission.bodies)
	switch {
	case object.Is(err, object.Unavailable):
		return nil, err
	case err != nil:
		return nil, object.BadRequest("the body broke off; nothing was changed").Because(err)
	case len(body) > table.MaxBytes:
		c.admission.bodies.give(metered(body))
		return nil, tooLarge
	}
	return body, nil
}

// unwrapImport returns the file in a body, and adds to the options what its media type says.
func (c *call) unwrapImport(body []byte, options *ingest.Options) ([]byte, error) {
	data, contentType, err := onlyFile(body, c.header.Get("Content-Type"))
	if err == nil {
		err = declare(options, contentType)
	}
	described := fmt.Appendf(nil, "%q %q %x", options.Format, options.Encoding, sha256.Sum256(data))
	c.content = func() [sha256.Size]byte { return sha256.Sum256(described) }
	return data, err
}

// onlyFile returns a body and its media type or, if it is a form, those of the one file in it.
func onlyFile(body []byte, contentType string) (data []byte, fileType string, err error) {
	media, params, _ := mime.ParseMediaType(contentType)
	if media != mediaMultipart {
		return body, contentType, nil
	}
	parts := multipart.NewReader(bytes.NewReader(body), params["boundary"])
	part, err := parts.NextPart()
	if err == nil {
		data, err = io.ReadAll(part)
	}
	if _, end := parts.NextPart(); err != nil || end != io.EOF {
		return nil, "", object.BadRequest("a form must hold one whole file and nothing else; parameters go in the URL")
	}
	return data, part.Header.Get("Content-Type"), nil
}

// declare sets the format and the encoding that a media type names, unless parameters have.
func declare(options *ingest.Options, contentType string) error {
	media, params, _ := mime.ParseMediaType(contentType)
	format := ""
	switch media {
	case "text/csv", "application/csv", "text/tab-separated-values":
		format = ingest.CSV
	case mediaJSON:
		format = ingest.JSON
	case "application/x-ndjson", "application/ndjson", "application/jsonl", "application/x-jsonlines":
		format = ingest.Lines
	case "application/geo+json":
		format = ingest.GeoJSON
	case "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet":
		format = ingest.Workbook
	}
	// These say nothing. Windows calls a CSV file Excel's.
	vague := slices.Contains([]string{"", mediaForm, "application/octet-stream", "application/vnd.ms-excel", "application/zip"}, media) ||
		strings.HasPrefix(media, "text/") && media != "text/html" && media != "text/xml" || strings.Contains(media, "json")
	if options.Format = cmp.Or(options.Format, format); options.Format == "" && !vague {
		return table.Unsupported("the body is " + object.Quote(media))
	}
	if charset := params["charset"]; !strings.EqualFold(charset, "utf-8") { // which clients say of any text
		options.Encoding = cmp.Or(options.Encoding, charset)
	}
	return nil
}

// storeImport reads the rows' fields and stores their bytes outside any transaction, and then stores the rows in one.
func (c *call) storeImport(file *ingest.File, types []*schema.Type) (*response, error) {
	uploads := c.Tree.NewUploads(c.dryRun)
	if err := file.Convert(c.ctx, types, uploads); err != nil {
		uploads.Discard(c.ctx)
		return nil, err
	}
	var imported tree.Imported
	answer, err := c.commit(func(s *tree.Session) (_ *response, err error) {
		if imported, err = file.Store(s, c.path, c.precondition); err != nil {
			return nil, err
		}
		return c.importAnswer(file, imported), nil
	})
	if err == nil && answer.header.Get(headerReplayed) == "" {
		uploads.Discard(c.ctx, imported.Nodes...)
	} else if !store.IsUnknownOutcome(err) {
		uploads.Discard(c.ctx)
	}
	return answer, err
}

func (c *call) importAnswer(file *ingest.File, imported tree.Imported) *response {
	nodes := imported.Nodes
	doc := object.D("created", int64(imported.Created), "updated", int64(len(nodes)-imported.Created))
	if len(file.Skipped) > 0 {
		doc = doc.With("skipped", file.Skipped)
	}
	if c.dryRun {
		doc = doc.With("detected", file.Detected).With("preview", c.representAll(nodes[:min(len(nodes), previewed)]))
	}
	answer := jsonResponse(http.StatusOK, doc)
	if len(nodes) == 1 && !c.dryRun {
		answer.with("Location", c.base.url(nodes[0].Path()))
	}
	return answer
}
