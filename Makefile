# Each target runs a script that installs what it needs, or names the command that does.

.PHONY: build demo test test-editors test-release lint vsix release screenshot

build: ## bin/fencepost
	@scripts/build.sh

demo: ## build, then check the bundled example
	@scripts/demo.sh

test: ## the Go tests, with the race detector
	@scripts/test.sh

test-editors: ## the plugins, in real Neovim and VS Code
	@scripts/test-nvim.sh
	@scripts/test-vscode.sh

test-release: ## the archives, built from a clone of the last commit
	@scripts/test-release.sh

lint:
	@scripts/lint-go.sh
	@scripts/lint-editors.sh

vsix: ## dist/*.vsix; PLATFORMS=linux/amd64 builds one
	@scripts/vsix.sh

release: ## dist/*.tar.gz and dist/*.zip; takes PLATFORMS too
	@scripts/release.sh

screenshot: ## the README's picture
	@SCREENSHOT="$(CURDIR)/docs/screenshot.png" scripts/test-vscode.sh
