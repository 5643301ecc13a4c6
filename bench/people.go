package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	cities      = 100
	pageSize    = 25
	reachMetres = 50_000
	earthRadius = 6_378_100
)

// person is the object that every subject stores.
type person struct {
	Type     string `json:"_type,omitempty"`
	Name     string `json:"name"`
	Age      int    `json:"age"`
	City     string `json:"city"`
	Text     string `json:"text"`
	Location any    `json:"location"`

	at point
}

type point struct{ lon, lat float64 }

// dice makes the same data and requests for every subject.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0))} }

func (d dice) city() string { return cityName(d.IntN(cities)) }

func cityName(number int) string { return fmt.Sprintf("City%02d", number) }

func (d dice) age() int { return 18 + d.IntN(60) }

// point lies in a square of ten degrees, where 100,000 people put some 900 within reach of each other.
func (d dice) point() point {
	return point{5 + float64(d.IntN(1e7))/1e6, 42 + float64(d.IntN(1e7))/1e6}
}

func (d dice) letters(count int) string {
	text := make([]byte, count)
	for i := range text {
		text[i] = byte('a' + d.IntN(26))
	}
	return string(text)
}

func (d dice) person() person {
	p := person{Name: d.letters(6) + " " + d.letters(8), Age: d.age(), City: d.city(), Text: d.letters(140), at: d.point()}
	p.Location = p.at.geoJSON()
	return p
}

func (d dice) people(count int) []person {
	people := make([]person, count)
	for i := range people {
		people[i] = d.person()
	}
	return people
}

func (p point) geoJSON() map[string]any {
	return map[string]any{"type": "Point", "coordinates": []float64{p.lon, p.lat}}
}

func (p point) metresTo(q point) float64 {
	const degree = math.Pi / 180
	north, east := math.Sin((q.lat-p.lat)*degree/2), math.Sin((q.lon-p.lon)*degree/2)
	return 2 * earthRadius * math.Asin(math.Sqrt(north*north+math.Cos(p.lat*degree)*math.Cos(q.lat*degree)*east*east))
}

// agesIn returns, in order, the ages of a city's people from an age on.
func agesIn(people []person, city string, from int) (ages []int) {
	for _, p := range people {
		if p.City == city && p.Age >= from {
			ages = append(ages, p.Age)
		}
	}
	slices.Sort(ages)
	return ages
}

// namesNear returns the names of the people within a distance, nearest first.
func namesNear(people []person, at point, metres float64) (names []string) {
	var near []person
	for _, p := range people {
		if at.metresTo(p.at) <= metres {
			near = append(near, p)
		}
	}
	slices.SortFunc(near, func(a, b person) int { return cmp.Compare(at.metresTo(a.at), at.metresTo(b.at)) })
	for _, p := range near {
		names = append(names, p.Name)
	}
	return names
}
