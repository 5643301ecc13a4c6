package main

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

// table collects cells by row and column, in the order in which they first come.
type table struct {
	corner        string
	rows, columns []string
	cells         map[[2]string]string
}

func newTable(corner string) *table { return &table{corner: corner, cells: map[[2]string]string{}} }

func (t *table) set(row, column, cell string) {
	if !slices.Contains(t.rows, row) {
		t.rows = append(t.rows, row)
	}
	if !slices.Contains(t.columns, column) {
		t.columns = append(t.columns, column)
	}
	t.cells[[2]string{row, column}] = cell
	log.Printf("%s, %s: %s", column, row, cell)
}

// print writes the table as Markdown.
func (t *table) print() {
	fmt.Printf("\n| %s | %s |\n|%s\n", t.corner, strings.Join(t.columns, " | "), strings.Repeat(" --- |", 1+len(t.columns)))
	for _, row := range t.rows {
		fmt.Print("| ", row, " |")
		for _, column := range t.columns {
			fmt.Print(" ", t.cells[[2]string{row, column}], " |")
		}
		fmt.Println()
	}
}

// titleOf returns a subject's name as a column has it.
func titleOf(subject string) string {
	return map[string]string{"floor": "Floor", "eve": "Eve", "pocketbase": "PocketBase", onMongo: "On MongoDB", embedded: "Embedded"}[subject]
}

// rounded keeps three digits, which is more than two runs agree on.
func rounded(number float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(number))-2)
	return humanize.CommafWithDigits(math.Round(number/unit)*unit+unit/1e6, max(0, int(math.Round(-math.Log10(unit)))))
}

func rate(perSecond float64) string { return rounded(perSecond) + "/s" }

func span(d time.Duration) string {
	if d >= time.Second {
		return rounded(d.Seconds()) + " s"
	}
	return rounded(d.Seconds()*1000) + " ms"
}

func mebibytes(bytes float64) string { return fmt.Sprintf("%.0f MiB", bytes/(1<<20)) }

// against gives a rate, and how it compares to another.
func against(perSecond, other float64) string {
	return fmt.Sprintf("%s (%.2f ×)", rate(perSecond), perSecond/other)
}

func seconds(count float64) string { return span(time.Duration(count * float64(time.Second))) }
