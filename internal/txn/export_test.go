package txn

// Waiting tells how many requests the committer has yet to take.
func (m *Manager) Waiting() int { return len(m.waiting) }

// CachedBytes returns the size of the fields of the cached objects.
func (m *Manager) CachedBytes() (bytes int) {
	m.cache.entries.CleanUp()
	for e := range m.cache.entries.Values() {
		if e.object != nil {
			bytes += len(e.object.Fields)
		}
	}
	return bytes
}
