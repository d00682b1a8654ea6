package work

import (
	"cmp"
	"container/heap"
	"context"
	"sync"
)

// Task is a job that waits for others.
type Task struct {
	After []int // earlier tasks, each once
	Group int   // of the tasks that are ready, the lowest group goes first
	Cost  int   // then the one with the most work on a chain that waits for it
}

// Graph runs job for each task, after those it waits for, and stops at the first error.
func (p *Pool) Graph(ctx context.Context, tasks []Task, job func(i int) error) error {
	q := newQueue(tasks)
	return p.Spread(ctx, len(tasks), func(ctx context.Context, _ int) error {
		select {
		case <-q.tokens:
		case <-ctx.Done():
			return ctx.Err()
		}
		return p.Do(ctx, func() error {
			i := q.take()
			if err := job(i); err != nil {
				return err
			}
			q.finish(i)
			return nil
		})
	})
}

// queue hands out the tasks that are ready.
type queue struct {
	tokens chan struct{} // one for each ready task

	mu      sync.Mutex
	waiters [][]int
	pending []int
	ready   readyHeap
}

func newQueue(tasks []Task) *queue {
	n := len(tasks)
	q := &queue{tokens: make(chan struct{}, n), waiters: make([][]int, n), pending: make([]int, n)}
	chain := make([]int, n)
	q.ready.before = func(a, b int) bool {
		return cmp.Or(tasks[a].Group-tasks[b].Group, chain[b]-chain[a], a-b) < 0
	}
	for i := n - 1; i >= 0; i-- {
		chain[i] += tasks[i].Cost
		for _, earlier := range tasks[i].After {
			q.waiters[earlier] = append(q.waiters[earlier], i)
			chain[earlier] = max(chain[earlier], chain[i])
		}
		if q.pending[i] = len(tasks[i].After); q.pending[i] == 0 {
			q.offer(i)
		}
	}
	return q
}

func (q *queue) offer(i int) {
	heap.Push(&q.ready, i)
	q.tokens <- struct{}{}
}

func (q *queue) take() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return heap.Pop(&q.ready).(int)
}

func (q *queue) finish(i int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, waiter := range q.waiters[i] {
		if q.pending[waiter]--; q.pending[waiter] == 0 {
			q.offer(waiter)
		}
	}
}

type readyHeap struct {
	tasks  []int
	before func(a, b int) bool
}

func (h *readyHeap) Len() int           { return len(h.tasks) }
func (h *readyHeap) Less(i, j int) bool { return h.before(h.tasks[i], h.tasks[j]) }
func (h *readyHeap) Swap(i, j int)      { h.tasks[i], h.tasks[j] = h.tasks[j], h.tasks[i] }
func (h *readyHeap) Push(task any)      { h.tasks = append(h.tasks, task.(int)) }

func (h *readyHeap) Pop() any {
	last := h.tasks[len(h.tasks)-1]
	h.tasks = h.tasks[:len(h.tasks)-1]
	return last
}
