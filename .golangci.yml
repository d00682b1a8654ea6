version: "2"

run:
  tests: true
  allow-parallel-runners: true

linters:
  # The standard set is errcheck, govet, ineffassign, staticcheck and unused.
  default: standard
  enable:
    - asasalint
    - bidichk
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - makezero
    - nilnesserr
    - nolintlint
    - reassign
    - revive
    - unconvert
    - usetesting
    - wastedassign
  settings:
    depguard:
      # A stage imports only the stages before it; docs/architecture.md has their order.
      rules:
        shared:
          files: ["**/analysis/internal/{base,contract,evidence,ir,libc,source,sym}/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/front
            - pkg: fencepost/analysis/internal/whole
            - pkg: fencepost/analysis/internal/prove
            - pkg: fencepost/analysis/internal/run
            - pkg: fencepost/analysis/internal/judge
            - pkg: fencepost/analysis/internal/tell
            - pkg: fencepost/analysis/internal/drive
        front:
          files: ["**/analysis/internal/front/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/whole
            - pkg: fencepost/analysis/internal/prove
            - pkg: fencepost/analysis/internal/run
            - pkg: fencepost/analysis/internal/judge
            - pkg: fencepost/analysis/internal/tell
            - pkg: fencepost/analysis/internal/drive
        whole:
          files: ["**/analysis/internal/whole/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/prove
            - pkg: fencepost/analysis/internal/run
            - pkg: fencepost/analysis/internal/judge
            - pkg: fencepost/analysis/internal/tell
            - pkg: fencepost/analysis/internal/drive
        prove:
          files: ["**/analysis/internal/prove/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/run
            - pkg: fencepost/analysis/internal/judge
            - pkg: fencepost/analysis/internal/tell
            - pkg: fencepost/analysis/internal/drive
        run:
          files: ["**/analysis/internal/run/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/judge
            - pkg: fencepost/analysis/internal/tell
            - pkg: fencepost/analysis/internal/drive
        judge:
          files: ["**/analysis/internal/judge/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/tell
            - pkg: fencepost/analysis/internal/drive
        tell:
          files: ["**/analysis/internal/tell/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/drive
        # The machine checks the search and the prover, so it shares no reasoning with them.
        machine:
          files: ["**/analysis/internal/run/machine/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/sym
            - pkg: fencepost/analysis/internal/whole
            - pkg: fencepost/analysis/internal/prove
            - pkg: fencepost/analysis/internal/run/search
        # No package below regions imports one of its own row or a later one; its package comment has the rows.
        regions-base:
          files: ["**/prove/regions/{values,alias,constants}/**", "!$test"]
          list-mode: lax
          deny: [pkg: fencepost/analysis/internal/prove/regions]
          allow:
            - fencepost/analysis/internal/prove/regions/values
        regions-memory:
          files: ["**/prove/regions/{memory,strs,lifetime}/**", "!$test"]
          list-mode: lax
          deny: [pkg: fencepost/analysis/internal/prove/regions]
          allow:
            - fencepost/analysis/internal/prove/regions/values
            - fencepost/analysis/internal/prove/regions/alias
            - fencepost/analysis/internal/prove/regions/constants
            - fencepost/analysis/internal/prove/regions/memory
        regions-top:
          files: ["**/prove/regions/{library,calls,export,names,assume}/**", "!$test"]
          deny:
            - pkg: fencepost/analysis/internal/prove/regions/library
            - pkg: fencepost/analysis/internal/prove/regions/calls
            - pkg: fencepost/analysis/internal/prove/regions/export
            - pkg: fencepost/analysis/internal/prove/regions/names
        product:
          files: ["!$test", "!**/testonly/**", "!**/*test/**"]
          deny:
            - pkg: fencepost/internal/testonly
    errcheck:
      exclude-functions:
        # Printing: the error of a terminal has nowhere to go, and a buffered writer reports its own at Flush.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    gocritic:
      disabled-checks: [ifElseChain, singleCaseSwitch] # matters of taste
    staticcheck:
      # As staticcheck's own default: QF are refactorings for an editor to offer, not faults.
      checks: [all, -QF*, -ST1000, -ST1003, -ST1016, -ST1020, -ST1021, -ST1022]
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
        - name: dot-imports
        - name: error-naming
        - name: error-return
        - name: errorf
        - name: file-length-limit
          arguments: [{ max: 600 }]
        - name: increment-decrement
        - name: indent-error-flow
        - name: package-comments
        - name: range
        - name: receiver-naming
        - name: superfluous-else
        - name: unreachable-code
        - name: var-declaration

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
