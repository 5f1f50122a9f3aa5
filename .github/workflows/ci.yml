name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - { cc: gcc, cxx: g++ }
          - { cc: clang, cxx: clang++ }
    env:
      CC: ${{ matrix.cc }}
      CXX: ${{ matrix.cxx }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the peers, which .ci/run can do only as root
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends \
            golly graphviz qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
      - run: bash .ci/run
