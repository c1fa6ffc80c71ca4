package kpi

import (
	"context"
	"sync"

	"github.com/timefence/timefence/engine"
)

// MemoryStore is a [Store] in the process's memory. It starts empty, and
// [History.Versions] fills it from the log. The zero value is ready to use.
type MemoryStore struct {
	mu    sync.RWMutex
	plans map[string]map[engine.Period]Version
}

// Put implements [Store].
func (m *MemoryStore) Put(_ context.Context, plan string, versions ...Version) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.plans == nil {
		m.plans = map[string]map[engine.Period]Version{}
	}
	if m.plans[plan] == nil {
		m.plans[plan] = map[engine.Period]Version{}
	}
	for _, version := range versions {
		m.plans[plan][version.Cycle] = version
	}
	return nil
}

// Get implements [Store].
func (m *MemoryStore) Get(_ context.Context, plan string, from, to engine.Period) ([]Version, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	var versions []Version
	for t := from; t < to; t++ {
		if version, ok := m.plans[plan][t]; ok {
			versions = append(versions, version)
		}
	}
	return versions, nil
}

// Forget removes all that is stored for a plan. It never fails.
func (m *MemoryStore) Forget(_ context.Context, plan string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.plans, plan)
	return nil
}
