package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"fencepost/analysis"
	"fencepost/bench/internal/corpus"
	"fencepost/bench/internal/peers"
)

// memory is in bytes; 0 where the system does not tell.
type memory int64

func (m memory) String() string {
	if m == 0 {
		return "not measured"
	}
	return fmt.Sprintf("%d MB", m/1e6)
}

// procField returns a line of one of Linux's "name: value" files.
func procField(path, name string) string {
	text, _ := os.ReadFile(path) // on another system there is no answer
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func processorName() string {
	if name := procField("/proc/cpuinfo", "model name"); name != "" {
		return " (" + name + ")"
	}
	return ""
}

// peakMemory is that of a running process alone. What wait reports would include its clangs.
func peakMemory(p *os.Process) memory {
	var kilobytes memory
	_, _ = fmt.Sscan(procField(fmt.Sprintf("/proc/%d/status", p.Pid), "VmHWM"), &kilobytes)
	return kilobytes << 10
}

// floor times clang on a file.
func (b *bench) floor(ctx context.Context, file string) (time.Duration, error) {
	flags, err := corpus.Flags(file)
	if err != nil {
		return 0, err
	}
	args := slices.Concat([]string{"-S", "-emit-llvm", "-g", "-w", "-o", os.DevNull}, peers.ClangFlags(flags), []string{file})
	start := time.Now()
	if out, err := exec.CommandContext(ctx, b.clang, args...).CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%s on %s: %w\n%s", b.clang, file, err, out)
	}
	return time.Since(start), nil
}

// checked is a run of `fencepost check`.
type checked struct {
	time   time.Duration
	peak   memory
	report analysis.Report
}

func (b *bench) runCheck(ctx context.Context, args ...string) (c checked, err error) {
	cmd := exec.CommandContext(ctx, b.binary, append([]string{"check", "--format", "json", "--clang", b.clang}, args...)...)
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return c, err
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for running := true; running; {
		select {
		case err = <-ended:
			running = false
		case <-time.After(4 * time.Millisecond):
			c.peak = max(c.peak, peakMemory(cmd.Process))
		}
	}
	c.time = time.Since(start)
	if err != nil && cmd.ProcessState.ExitCode() != 1 { // 1 is for findings
		return c, fmt.Errorf("fencepost check %s: %w\n%s", strings.Join(args, " "), err, &stderr)
	}
	return c, json.Unmarshal(stdout.Bytes(), &c.report)
}

// againstFloor checks a file several times, each after a run of the floor, and returns the medians.
func (b *bench) againstFloor(ctx context.Context, file string, args ...string) (c checked, floor time.Duration, err error) {
	times, floors, peaks := make([]time.Duration, b.runs), make([]time.Duration, b.runs), make([]memory, b.runs)
	for i := range b.runs {
		if floors[i], err = b.floor(ctx, file); err != nil {
			return c, 0, err
		}
		if c, err = b.runCheck(ctx, append(args, file)...); err != nil {
			return c, 0, err
		}
		times[i], peaks[i] = c.time, c.peak
	}
	c.time, c.peak = median(times), median(peaks)
	return c, median(floors), nil
}
