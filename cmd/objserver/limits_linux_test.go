package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"objserver/internal/mongotest"
)

const (
	// Caps on the server's memory, in MiB.
	smallCap = 512
	largeCap = 1536 // what docs/operations.md tells operators to allow

	bodyLimit, objectLimit, fileLimit = 16 << 20, 8 << 20, 5 << 30
	listLimit, subtreeLimit           = 10_000, 100_000

	addChild = `{"method":"POST","path":"","body":{}}`
)

func copiesOf(item string, count int) string {
	return "[" + strings.Repeat(item+",", count-1) + item + "]"
}

func batchOf(request string, count int) payload {
	return announced(`{"requests":` + copiesOf(request, count) + "}")
}

func paddedTo(size int) payload { return announced("{}" + strings.Repeat(" ", size-2)) }

func objectOf(size int) string { return `{"a":"` + strings.Repeat("x", size-len(`{"a":""}`)) + `"}` }

func nestedTo(levels int) string {
	return strings.Repeat(`{"a":`, levels) + "1" + strings.Repeat("}", levels)
}

// noise returns the same bytes each time, and holds none of them.
func noise(size int64) payload {
	return payload{io.LimitReader(rand.NewChaCha8([32]byte{}), size), size}
}

func TestOnePastALimitIsRefusedCheaply(t *testing.T) {
	t.Parallel()
	onEachStoreCapped(t, smallCap, func(_ *testing.T, c capped) {
		c.refuses("16 MiB", "PUT /a", paddedTo(bodyLimit+1))
		c.refuses("16 MiB", "PUT /a", paddedTo(bodyLimit+1).chunked())
		c.refuses("16 MiB", "POST /@search", noise(1<<40))
		c.refuses("8 MiB", "PUT /a", announced(objectOf(objectLimit+1)))
		c.refuses("64", "PUT /a", announced(nestedTo(65)))
		c.refuses("64", "PUT /a", announced(strings.Repeat("[", bodyLimit)))
		c.refuses("64", "PUT "+strings.Repeat("/d", 65)+"?parents=true", announced("{}"))
		c.refuses("64", "PUT "+strings.Repeat("/d", 10_000)+"?parents=true", announced("{}"))
		c.refuses("10,000", "POST /", announced(copiesOf("{}", listLimit+1)))
		c.refuses("10,000", "POST /@batch", batchOf(addChild, listLimit+1))
		c.refuses("5 GiB", "PUT /f/@file", noise(fileLimit+1))
	})
}

func TestRequestsAtTheLimitsWork(t *testing.T) {
	t.Parallel()
	onEachStoreCapped(t, smallCap, func(t *testing.T, c capped) {
		c.answers(201, "PUT /body", paddedTo(bodyLimit))
		c.answers(200, "PUT /body", paddedTo(bodyLimit).chunked())
		for path, fields := range map[string]string{"/large": objectOf(objectLimit), strings.Repeat("/d", 64): nestedTo(64)} {
			c.answers(201, "PUT "+path+"?parents=true", announced(fields))
			if !strings.Contains(c.answers(200, "GET "+path, payload{}), fields[1:]) {
				t.Errorf("%s does not read back as it was sent", path)
			}
		}
		c.refuses("8 MiB", "PATCH /large", announced(`{"b":1}`))
		c.refuses("8 MiB", "POST /large/@update", announced(`{"$set":{"b":1}}`))
		c.refuses("8 MiB", "PUT /large/@fields/b", announced("1"))
		c.answers(200, "POST /large/@update", announced(`{"$rename":{"a":"b"}}`))

		c.answers(201, "POST /body", announced(copiesOf("{}", listLimit)))
		c.wantTotal(listLimit, "/body/@items")
		c.answers(200, "POST /body/@batch", batchOf(`{"method":"POST","path":"@update","body":{"$inc":{"n":1}}}`, listLimit))
		wantText(t, c.answers(200, "GET /body", payload{}), `"n":10000`)
	})
}

func TestTheLimitOnBatchesThatAdd(t *testing.T) {
	onlyInSoak(t)
	onEachStoreCapped(t, smallCap, func(_ *testing.T, c capped) {
		c.answers(200, "POST /@batch", batchOf(addChild, listLimit))
		c.wantTotal(listLimit, "/@items")
	})
}

// Parsed, many tiny values take far more memory than their text.
func TestTheLimitsHoldForTheDensestBodies(t *testing.T) {
	onlyInSoak(t)
	const work = 15 * time.Second
	onEachStoreCapped(t, largeCap, func(_ *testing.T, c capped) {
		for _, item := range []string{"0", "{}", `{"":0}`, "[[0]]"} {
			list := copiesOf(item, (bodyLimit-20)/len(item+","))
			c.refusesWithin(work, "10,000", "POST /", announced(list))
			c.refusesWithin(work, "10,000", "POST /@batch", announced(`{"requests":`+list+"}"))
			c.refusesWithin(work, "8 MiB", "PUT /a", announced(`{"a":`+list+"}"))
		}
	})
}

func TestTheLimitOnSubtrees(t *testing.T) {
	onlyInSoak(t)
	onEachLargeStore(t, largeCap, func(_ *testing.T, c capped) {
		c.answers(201, "PUT /a", announced("{}"))
		c.answers(201, "PUT /away", announced("{}"))
		for range subtreeLimit / listLimit {
			c.answers(201, "POST /a", announced(copiesOf(`{"n":1}`, listLimit)))
		}
		c.answers(201, "PUT /a/last", announced("{}"))
		c.refuses("100,000", "PATCH /a/@items?where={}", announced(`{"n":2}`))
		c.refuses("100,000", "DELETE /a/@items?where={}", payload{})
		wantText(c.t, c.answers(200, "PATCH /a/@items?where.n=1", announced(`{"n":2}`)), `"count":100000`)
		c.wantTotal(subtreeLimit, "/a/@items?where.n=2")

		c.answers(204, "DELETE /a/last", payload{}) // with /a itself, that is still one too many
		c.refuses("100,000", "POST /a/@move", announced(`{"to":"/away"}`))
		c.refuses("100,000", "POST /a/@copy", announced(`{"name":"b"}`))
		c.refuses("100,000", "DELETE /a?recursive=true", payload{})

		_, first, _ := strings.Cut(c.answers(200, "GET /a/@items?size=1&fields=_name", payload{}), `"_name":"`)
		c.answers(204, "DELETE /a/"+first[:24], payload{})
		c.answers(201, "POST /a/@copy", announced(`{"name":"b"}`))
		c.answers(200, "POST /a/@move", announced(`{"to":"/away"}`))
		c.wantTotal(subtreeLimit, "/away/@search")
		c.answers(204, "DELETE /away/a?recursive=true", payload{})
		c.answers(201, "PUT /b/last", announced("{}"))
		wantText(c.t, c.answers(200, "DELETE /b/@items?where={}", payload{}), `"count":100000`)
		c.wantTotal(2, "/@search")
	})
}

func TestTheLimitOfMongoDBsCache(t *testing.T) {
	onlyInSoak(t)
	c := startCapped(t, largeCap, "--mongo-uri="+mongotest.OnDisk(t, 1))
	for range subtreeLimit / listLimit {
		c.answers(201, "POST /", announced(copiesOf(`{"n":1}`, listLimit)))
	}
	c.refusesWithin(time.Minute, "what MongoDB's cache holds", "PATCH /@items?where={}", announced(`{"n":2}`))
	c.wantTotal(subtreeLimit, "/@items?where.n=1")
}

func TestTheLimitOnFiles(t *testing.T) {
	onlyInSoak(t)
	onEachLargeStore(t, smallCap, tryTheLargestFile)
}

func tryTheLargestFile(t *testing.T, c capped) {
	sent, read := sha256.New(), sha256.New()
	stored := c.answers(201, "PUT /f/@file", payload{io.TeeReader(noise(fileLimit), sent), fileLimit})
	wantText(t, stored, fmt.Sprintf(`"size":%d`, int64(fileLimit)), fmt.Sprintf("%x", sent.Sum(nil)))
	// Nothing but reading them all can show that chunks are too many.
	c.refusesWithin(2*time.Minute, "5 GiB", "PUT /f/@file", noise(fileLimit+1).chunked())
	if c.fetchInto(read, 200, "GET /f/@file", payload{}); string(read.Sum(nil)) != string(sent.Sum(nil)) {
		t.Error("the file does not read back as it was sent")
	}
}

func TestTheLimitOnAQuerysTime(t *testing.T) {
	onlyInSoak(t)
	onEachStoreCapped(t, smallCap, func(t *testing.T, c capped) {
		// Each object alone is minutes of work for the filter.
		for range 4 {
			c.answers(201, "POST /", announced(`{"a":`+copiesOf(`"x"`, 1_000_000)+"}"))
		}
		began := time.Now()
		where := `{"$or":` + copiesOf(`{"a":{"$contains":"y"}}`, 500) + "}"
		wantText(t, c.answers(503, "POST /@items", announced(`{"where":`+where+"}")), `"query_timeout"`, "limit of 30s")
		if took := time.Since(began); took < 29*time.Second || took > 45*time.Second {
			t.Errorf("it was refused after %v", took)
		}
		c.wantTotal(4, "/@items?fields=_name&where.a:contains=X")
	})
}
