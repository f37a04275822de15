name: criteria

on: pull_request

permissions:
  contents: read

jobs:
  diff:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 2
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      # Add --fail-on any,coverage to ARGS to make this a gate.
      - run: make diff ARGS=--github
        env:
          # HEAD merges the pull request into its target as that is now. base.sha may be older.
          BASE: HEAD^1
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: criteria-diff
          path: build/diff
