package work

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestNestedUseKeepsToTheSize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool, start := NewPool(3), time.Now()
		err := pool.Spread(t.Context(), 3, func(ctx context.Context, _ int) error {
			return pool.Each(ctx, 4, func(int) error { time.Sleep(time.Second); return nil })
		})
		if took := time.Since(start); err != nil || took != 4*time.Second {
			t.Errorf("12 jobs of a second, 3 at once, took %v of fake time: %v", took, err)
		}
	})
}

func TestGraphOrder(t *testing.T) {
	tasks := []Task{{Cost: 5}, {Cost: 1}, {Cost: 9, After: []int{1}}, {Cost: 99, Group: 1}, {After: []int{0, 3}}}
	var order []int
	err := NewPool(1).Graph(t.Context(), tasks, func(i int) error { order = append(order, i); return nil })
	if want := []int{1, 2, 0, 3, 4}; err != nil || !slices.Equal(order, want) {
		t.Errorf("got %v, %v; want %v", order, err, want)
	}
}

func TestGraphStopsAtAnError(t *testing.T) {
	failure := errors.New("failure")
	err := NewPool(4).Graph(t.Context(), []Task{{}, {After: []int{0}}, {After: []int{1}}}, func(i int) error {
		if i > 0 {
			t.Errorf("task %d ran", i)
		}
		return failure
	})
	if !errors.Is(err, failure) {
		t.Error(err)
	}
}

func TestBackgroundGivesWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := NewPool(2)
		release := pool.Claim()
		var ran atomic.Bool
		go func() { _ = pool.Background().Do(t.Context(), func() error { ran.Store(true); return nil }) }()
		if synctest.Wait(); ran.Load() {
			t.Error("it ran while the pool was claimed")
		}
		release()
		if synctest.Wait(); !ran.Load() {
			t.Error("it did not run after the release")
		}
	})
}
