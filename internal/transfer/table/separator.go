package table

import "strings"

// sampledRows is how many rows a separator is judged by.
const sampledRows = 200

// detectSeparator returns the separator that splits the first rows most evenly.
// Of equals, the one that is rarer inside cells wins.
func detectSeparator(s scanner) string {
	best, highest := ",", 0
	for _, s.separator = range []string{"\t", ";", ",", "|"} {
		if score := evenness(s); score > highest {
			best, highest = s.separator, score
		}
	}
	return best
}

// evenness counts the rows that the separator splits, and again those that have the commonest width.
func evenness(s scanner) int {
	split, whole, commonest, widths := 0, 0, 0, map[int]int{}
	for seen := 0; seen < sampledRows && !s.done(); {
		row, width, err := s.row()
		if err != nil {
			break
		}
		if len(row.Cells) == 0 || len(row.Cells) < 3 && strings.HasPrefix(row.Cells[0].Text, "# ") {
			continue
		}
		if seen++; width > 1 {
			split++
			widths[width]++
			commonest = max(commonest, widths[width])
		} else if split > 0 {
			whole++
		}
	}
	if whole > split { // it is only part of some cells' text
		return 0
	}
	return split + commonest
}
