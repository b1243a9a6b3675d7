name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 120
    permissions:
      actions: read
      contents: read
      security-events: write
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v6
      - run: git config --global --add safe.directory "$PWD"
      # Entries are keyed on content, so an older cache is safe to start from.
      - uses: actions/cache@v5
        with:
          path: build/cache/proofs
          key: proofs-${{ github.sha }}
          restore-keys: proofs-
      - run: .ci/run
      - run: make mutants SAMPLE=2
      - if: ${{ !cancelled() }}
        run: cat reports/out/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: report
          path: reports/out
      - if: ${{ !cancelled() && github.event_name == 'push' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: reports/out/results.sarif
