# See docs/watch.md. It has a file of its own, since GitHub switches off a whole file along with its schedule.
name: watch

on:
  schedule:
    - cron: "37 18 * * *" # 03:37 in Japan
  workflow_dispatch:

permissions: {}

concurrency:
  group: watch

jobs:
  watch:
    # A fork does not inherit variables, so it puts no load on JMA's site.
    if: vars.JMA_WATCH == 'true'
    runs-on: ubuntu-latest
    timeout-minutes: 240
    permissions:
      contents: write # the releases that keep each edition
      issues: write
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      # Installed in a step of its own, which is not given the token.
      - run: make .venv/.run
      - run: make watch ARGS=--github
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
