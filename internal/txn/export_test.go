package txn

// Waiting tells how many requests the committer has yet to take.
func (m *Manager) Waiting() int { return len(m.waiting) }
