package cost

import (
	"context"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"

	"objserver/internal/query"
	"objserver/internal/store/storetest"
)

const (
	testSize = 1500
	// aboutAPage allows for two stretches of an index, each read a little past the page.
	aboutAPage = 2 * (query.DefaultSize + 3)
)

func TestPlans(t *testing.T) {
	storetest.Each(t, func(t *testing.T, backend storetest.Backend) {
		c := newContainer(t, backend, testSize, fittingIndexes)
		for _, q := range served {
			for _, target := range []string{q.target, c.cursorTo(q.target, 0.5), c.cursorTo(q.target, 1)} {
				c.wantExamined(q.name, target, aboutAPage)
			}
		}
		for target, most := range map[string]int64{
			"/people/@items?where.code=77":                     3,
			"/people/@items?where._name:prefix=p00012":         12,
			"/@search?where._name=p000123":                     2,
			"/@search?q=word7":                                 24,
			"/people/@items?q=word7":                           24,
			"/@geo?field=at&near=15,15":                        testSize / 3,
			"/@geo?field=at&near=15,15&radius=100000":          testSize / 10,
			"/@geo?field=at&bbox=14,14,16,16":                  testSize / 10,
			"/@geo?field=xy&near=15,15":                        testSize / 3,
			"/@geo?field=xy&bbox=14,14,16,16":                  testSize / 10,
			"/@geo?field=xy&near=15,15&radius=1&where.city=c1": testSize / 10,
		} {
			c.wantExamined(target, target, most)
		}
		for _, field := range []string{"at", "xy"} {
			c.wantExamined("a walk over every place", c.cursorTo("/@geo?bbox=-180,-90,180,90&field="+field, 0.5), testSize/3)
		}
		if backend.Shared {
			c.checkProfile(backend.Location)
		} else {
			c.wantExamined("the first page of every place", "/@geo?bbox=-180,-90,180,90&field=at", testSize/3)
		}
	})
}

func (c container) wantExamined(name, target string, most int64) {
	page := c.get(target + "&explain=true")
	if len(page.Items) == 0 || *page.Examined > most {
		c.tb.Errorf("%s: examined %d to return %d, want at most %d: %s", name, *page.Examined, len(page.Items), most, target)
	}
}

// operation is an entry of MongoDB's profiler.
type operation struct {
	Command      bson.Raw `bson:"command"`
	DocsExamined int      `bson:"docsExamined"`
	HasSortStage bool     `bson:"hasSortStage"`
}

// checkProfile asks MongoDB itself whether it sorted in memory, or loaded objects to count them.
func (c container) checkProfile(uri string) {
	parsed, err := connstring.Parse(uri)
	c.must(err)
	client, err := mongo.Connect(options.Client().ApplyURI(uri))
	c.must(err)
	defer func() { c.must(client.Disconnect(context.Background())) }()
	thin := c.profile(client.Database(parsed.Database), "/@geo?field=at&bbox=-130,10,130,11")
	if len(thin) == 0 || thin[0].DocsExamined > testSize/10 {
		c.tb.Errorf("a long, thin box loads what lies outside it: %v", thin)
	}
	for _, q := range served {
		most := aboutAPage
		if q.name == "names-only" {
			most = 0
		}
		middle := c.cursorTo(q.target, 0.5)
		operations := c.profile(client.Database(parsed.Database), q.target, middle)
		if len(operations) < 3 {
			c.tb.Errorf("%s: the profiler saw %d operations", q.name, len(operations))
		}
		for _, op := range operations {
			if q.name == "search-subtree" && !op.Command.Lookup("aggregate").IsZero() {
				continue // a type's index holds no ancestors, so this count has to load the objects
			}
			if op.HasSortStage || op.DocsExamined > most {
				c.tb.Errorf("%s: loaded %d objects, sorted in memory: %v\n%s", q.name, op.DocsExamined, op.HasSortStage, op.Command)
			}
		}
	}
}

// profile returns the queries that some targets send, without the lookups of their containers.
func (c container) profile(db *mongo.Database, targets ...string) (operations []operation) {
	ctx := c.tb.Context()
	c.must(db.RunCommand(ctx, bson.M{"profile": 2}).Err())
	for _, target := range targets {
		c.get(target)
	}
	c.must(db.RunCommand(ctx, bson.M{"profile": 0}).Err())
	log := db.Collection("system.profile")
	cursor, err := log.Find(ctx, bson.M{"$or": bson.A{bson.M{"command.aggregate": "objects"}, bson.M{"command.find": "objects", "command.limit": bson.M{"$gt": 0}}}})
	c.must(err)
	c.must(cursor.All(ctx, &operations))
	c.must(log.Drop(ctx))
	return operations
}
