package boltstore

import (
	"bytes"
	"container/heap"
	"context"
	"encoding/binary"
	"math"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// fewPlaces is how many points a cell may have before it is split rather than read.
const fewPlaces = 16

// place is an entry of an index of places.
type place struct {
	id    object.ID
	point query.Point
}

// atlas reads the cells of one container's places.
type atlas struct {
	*scan
	cursor *cursor
	bounds []query.Box // of each shape
	places []place     // reused by open
}

func (s *scan) newAtlas() *atlas {
	a := &atlas{scan: s, cursor: s.index.cursor()}
	for _, shape := range s.q.Geo.Shapes {
		a.bounds = append(a.bounds, shape.Bounds())
	}
	return a
}

// top returns the smallest cell that holds all that lies in the shapes.
func (a *atlas) top() (c cell) {
	for c.bits < codeBits {
		both := c.halves()
		inside := slices.DeleteFunc(both[:], a.outside)
		if len(inside) != 1 {
			break
		}
		c = inside[0]
	}
	return c
}

// open returns the places of a cell or, if it has many, those of its halves that may meet the shapes.
func (a *atlas) open(c cell) (places []place, halves []cell) {
	first, last := c.codes()
	end := placeKey(a.q.Geo.Container, last)
	a.places = a.places[:0]
	for e := a.cursor.from(placeKey(a.q.Geo.Container, first)); e.key != nil && bytes.Compare(e.key[:len(end)], end) <= 0; e = a.cursor.next() {
		if len(a.places) == fewPlaces && c.bits < codeBits {
			both := c.halves()
			return nil, slices.DeleteFunc(both[:], a.outside)
		}
		x, y := binary.BigEndian.Uint64(e.value), binary.BigEndian.Uint64(e.value[8:])
		a.places = append(a.places, place{object.ID(e.key[len(end):]), query.Point{X: math.Float64frombits(x), Y: math.Float64frombits(y)}})
	}
	a.examined += int64(len(a.places))
	return a.places, nil
}

func (a *atlas) outside(c cell) bool {
	box := c.box(a.q.Geo.Field)
	return slices.ContainsFunc(a.bounds, func(bound query.Box) bool { return !bound.Meets(box) })
}

func (a *atlas) misses(p place) bool { return !a.q.Geo.Contains(p.point) }

// eachPlace visits the objects that lie in the shapes.
func (s *scan) eachPlace(ctx context.Context, visit func(hit) error) error {
	a := s.newAtlas()
	for cells := []cell{a.top()}; len(cells) > 0 && ctx.Err() == nil; {
		places, halves := a.open(cells[len(cells)-1])
		cells = append(cells[:len(cells)-1], halves...)
		for _, p := range slices.DeleteFunc(places, a.misses) {
			if err := visit(hit{id: p.id}); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// eachNearest visits them in the query's order, opening a cell only when
// nothing that is known lies nearer. Cells that lie wholly before the query's
// After stay shut, so a late page reads only a ring of cells.
func (s *scan) eachNearest(ctx context.Context, visit func(hit) error) error {
	a, geo, after := s.newAtlas(), s.q.Geo, s.afterBytes()
	least := 0.0
	if s.q.After != nil {
		least, _ = object.Number(s.q.After[0])
	}
	for queue := new(append(make(frontier, 0, 128), lead{cell: new(a.top())})); queue.Len() > 0 && ctx.Err() == nil; {
		if (*queue)[0].cell == nil {
			if err := s.visitTies(slices.DeleteFunc(queue.popTies(), a.misses), after, visit); err != nil {
				return err
			}
			continue
		}
		places, halves := a.open(*queue.pop().cell)
		for _, half := range halves {
			if box := half.box(geo.Field); least == 0 || geo.Field.Farthest(*geo.Near, box) >= least {
				queue.push(lead{distance: geo.Field.Nearest(*geo.Near, box), cell: &half})
			}
		}
		for _, p := range places {
			if distance := geo.Field.Distance(*geo.Near, p.point); distance >= least {
				queue.push(lead{distance: distance, place: p})
			}
		}
	}
	return ctx.Err()
}

// visitTies visits objects that are equally far, in the order of the sort.
func (s *scan) visitTies(places []place, after []byte, visit func(hit) error) error {
	if len(places) == 1 && after == nil {
		return visit(hit{id: places[0].id})
	}
	ties := make([]ranked, len(places))
	for i, p := range places {
		var err error
		if ties[i], err = s.rank(p.id); err != nil {
			return err
		}
	}
	slices.SortFunc(ties, compareRanked)
	for _, tie := range ties {
		if bytes.Compare(tie.order, after) > 0 {
			if err := visit(hit{id: tie.id}); err != nil {
				return err
			}
		}
	}
	return nil
}

// lead is an object at a distance, or a cell whose points are no nearer than that.
type lead struct {
	distance float64
	cell     *cell
	place    place
}

// frontier is a heap of leads, nearest first, and cells before objects.
type frontier []lead

func (f *frontier) Len() int      { return len(*f) }
func (f *frontier) Swap(i, j int) { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }

func (f *frontier) Less(i, j int) bool {
	a, b := &(*f)[i], &(*f)[j]
	return a.distance < b.distance || a.distance == b.distance && a.cell != nil && b.cell == nil
}

// Push and Pop leave the lead itself to push and pop, which need not allocate it.
func (f *frontier) Push(any) {}

func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}

func (f *frontier) push(l lead) {
	*f = append(*f, l)
	heap.Push(f, nil)
}

func (f *frontier) pop() lead {
	first := (*f)[0]
	heap.Pop(f)
	return first
}

// popTies takes the nearest object, and all that are just as far.
func (f *frontier) popTies() (places []place) {
	for distance := (*f)[0].distance; f.Len() > 0 && (*f)[0].distance == distance; {
		places = append(places, f.pop().place)
	}
	return places
}
