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
    # .ci/run installs Debian's packages, as root.
    container:
      image: node:20-bookworm
      options: --init
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - name: Let git read the checkout, which another user owns
        run: git config --global --add safe.directory '*'
      - name: Point the host name at loopback, for the test on a real Slurm
        run: echo "127.0.0.1 localhost $(hostname)" >/etc/hosts
      - run: .ci/run
      - run: npm run coverage
      - uses: actions/upload-artifact@v4
        with:
          name: coverage-and-api-reference
          path: |
            output/coverage
            output/api
