package store

import "fmt"

// Format is the version of what a store keeps.
const Format = 1

// CheckFormat refuses a store that a later objserver wrote.
func CheckFormat(found int64) error {
	if found > Format {
		return fmt.Errorf("the store has format %d, and this objserver reads only up to %d; upgrade objserver", found, Format)
	}
	return nil
}
