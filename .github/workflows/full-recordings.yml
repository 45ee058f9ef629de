# `make rehearse` reads this file, and runs each step that begins with `make`.
name: Full recordings

on:
  workflow_dispatch:

permissions:
  actions: write
  contents: write

jobs:
  run:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - name: Restore the features, which spares a later run 10 GB of downloads
        uses: actions/cache/restore@v5
        with:
          path: ~/.cache/eegcore
          key: features-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: features-
      - name: Run both CHB-MIT chapters
        timeout-minutes: 280 # before the job's own limit, so that the cache is still saved
        run: make full DELETE_RECORDINGS=true
      - name: Save the features, also after a failure
        if: always()
        uses: actions/cache/save@v5
        with:
          path: ~/.cache/eegcore
          key: features-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Save the runs on their own branch
        run: make hand-over
      - name: Publish the book with them
        run: gh workflow run book.yml --ref main
        env:
          GH_TOKEN: ${{ github.token }}
