package main

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"os"
	"strconv"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"
)

func peopleAt(uri string) *mongo.Collection {
	client := must(mongo.Connect(options.Client().ApplyURI(uri).SetWriteConcern(writeconcern.Majority())))
	return client.Database(must(connstring.Parse(uri)).Database).Collection("people")
}

// flatDatabase returns the URI of a new database whose one collection has the same indexes as objserver's type.
func (r *run) flatDatabase() string {
	uri := r.mongo.URI(rand.Text())
	people := peopleAt(uri)
	must(people.Indexes().CreateMany(r.ctx, []mongo.IndexModel{
		{Keys: bson.D{{Key: "city", Value: 1}, {Key: "age", Value: 1}}}, {Keys: bson.M{"location": "2dsphere"}},
	}))
	check(people.Database().Client().Disconnect(r.ctx))
	return uri
}

func (r *run) floor() *subject {
	address := freeAddress()
	return &subject{server: r.serve(address, floorAPI{}.page("", 0).path, must(os.Executable()), "-floor", address, r.flatDatabase()), api: floorAPI{}}
}

type floorAPI struct{ itemKeys }

func (floorAPI) read(key string) request { return get("/people/" + key) }
func (floorAPI) near(at point) request   { return get("/near", "lon", at.lon, "lat", at.lat) }
func (floorAPI) create(p person) request { return post("/people", p) }

func (floorAPI) page(city string, fromAge int) request {
	return get("/people", "city", city, "age", fromAge)
}

func (floorAPI) setAge(key string, age int) request {
	return patch("/people/"+key, map[string]int{"age": age})
}

func (floorAPI) load(people []person) request { return post("/load", people) }

// flatPerson is a person as the floor stores and sends one.
type flatPerson struct {
	ID       bson.ObjectID `bson:"_id,omitempty" json:"_id"`
	Name     string        `json:"name"`
	Age      int           `json:"age"`
	City     string        `json:"city"`
	Text     string        `json:"text"`
	Location struct {
		Type        string     `json:"type"`
		Coordinates [2]float64 `json:"coordinates"`
	} `json:"location"`
}

// floorServer makes the driver's call for each job, and nothing else.
type floorServer struct{ people *mongo.Collection }

func serveFloor(address, uri string) {
	f, mux := floorServer{peopleAt(uri)}, http.NewServeMux()
	for pattern, handle := range map[string]func(*http.Request) any{
		"GET /people/{id}": f.read, "GET /people": f.page, "GET /near": f.near, "POST /people": f.create, "PATCH /people/{id}": f.patch, "POST /load": f.load,
	} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { check(json.NewEncoder(w).Encode(handle(r))) })
	}
	check((&http.Server{Addr: address, Handler: mux, ReadHeaderTimeout: time.Minute}).ListenAndServe())
}

func idOf(r *http.Request) bson.M {
	return bson.M{"_id": must(bson.ObjectIDFromHex(r.PathValue("id")))}
}

func numberOf(r *http.Request, name string) float64 {
	return must(strconv.ParseFloat(r.FormValue(name), 64))
}

func bodyOf[T any](r *http.Request) (body T) {
	check(json.NewDecoder(r.Body).Decode(&body))
	return body
}

func (f floorServer) read(r *http.Request) any {
	var p flatPerson
	check(f.people.FindOne(r.Context(), idOf(r)).Decode(&p))
	return p
}

func (f floorServer) find(r *http.Request, filter bson.M, how *options.FindOptionsBuilder) (people []flatPerson) {
	check(must(f.people.Find(r.Context(), filter, how.SetLimit(pageSize))).All(r.Context(), &people))
	return people
}

func (f floorServer) page(r *http.Request) any {
	filter := bson.M{"city": r.FormValue("city"), "age": bson.M{"$gte": numberOf(r, "age")}}
	return bson.M{"items": f.find(r, filter, options.Find().SetSort(bson.M{"age": 1})), "total": must(f.people.CountDocuments(r.Context(), filter))}
}

func nearFilter(at point) bson.M {
	return bson.M{"location": bson.M{"$nearSphere": bson.M{"$geometry": at.geoJSON(), "$maxDistance": reachMetres}}}
}

func (f floorServer) near(r *http.Request) any {
	return bson.M{"items": f.find(r, nearFilter(point{numberOf(r, "lon"), numberOf(r, "lat")}), options.Find())}
}

func (f floorServer) create(r *http.Request) any {
	return bson.M{"_id": must(f.people.InsertOne(r.Context(), bodyOf[flatPerson](r))).InsertedID}
}

func (f floorServer) patch(r *http.Request) any {
	return must(f.people.UpdateOne(r.Context(), idOf(r), bson.M{"$set": bodyOf[map[string]int](r)})).ModifiedCount
}

func (f floorServer) load(r *http.Request) any {
	var items []bson.M
	for _, id := range must(f.people.InsertMany(r.Context(), bodyOf[[]flatPerson](r))).InsertedIDs {
		items = append(items, bson.M{"_id": id})
	}
	return bson.M{"items": items}
}
