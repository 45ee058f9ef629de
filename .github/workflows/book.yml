# `make rehearse` reads this file, and runs each step that begins with `make`.
name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  EEGCORE_CACHE: ${{ github.workspace }}/.eegcore_cache
  EEGCORE_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - name: Cache the data
        uses: actions/cache@v5
        with:
          path: |
            .eegcore_cache/data
            .eegcore_cache/stretches
          key: data-${{ hashFiles('eegcore/data/**') }}
          restore-keys: data-
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq iverilog
      - run: make site
      - run: make weka
      - run: make test
      - run: make test-oldest
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v4
        with:
          name: colab
          path: _build/html/colab
          overwrite: true

  deploy:
    if: github.ref == 'refs/heads/main'
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      contents: write # for the branch colab
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v4
        with:
          name: colab
          path: _build/html/colab
      - run: make colab
      - id: deployment
        uses: actions/deploy-pages@v5
