package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"fencepost/lsp"
)

func (a app) serve(ctx context.Context, args []string) (int, error) {
	opts := lsp.Options{Log: a.stderr}
	f := newFlags("serve", "[options]")
	f.StringVar(&opts.Clang, "clang", "", clangHelp)
	logPath := f.String("log", "", "append the log to `FILE` (default: standard error)")
	f.Bool("stdio", true, "use standard input and output, as it always does")
	// Some clients add this; the server learns the same from the first request.
	f.Int("clientProcessId", 0, "")
	f.Lookup("clientProcessId").Hidden = true
	if _, _, err := a.parse(f, args, 0, 0); err != nil {
		return exitTrouble, err
	}
	if *logPath != "" {
		log, err := os.OpenFile(*logPath, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
		if err != nil {
			return exitTrouble, err
		}
		defer func() { _ = log.Close() }()
		opts.Log = log
	}
	// When the client goes, a write must fail, not end us before we have cleaned up.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	if err := lsp.Serve(ctx, a.stdin, a.stdout, opts); err != nil {
		return 1, err // as the protocol demands
	}
	return exitClean, nil
}
