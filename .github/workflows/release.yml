name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      # On Linux this builds in the manylinux container. Do not link with Zig instead: its unwinder crashes when Python
      # ends a daemon thread during a solve.
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --manifest-path crates/bidflow-py/Cargo.toml --out dist --target-dir wheel-target
          manylinux: "2_28"
          rust-toolchain: "1.95"
      - name: Test the wheel
        run: |
          pip install "$(echo dist/*.whl)[test]"
          pytest --quiet crates/bidflow-py/tests
      - name: Build and try the command
        env:
          COMMAND: target/release/bidflow${{ matrix.suffix }}
        run: |
          cargo build --release --locked --package bidflow-cli --all-features
          "$COMMAND" solve examples/jobs.csv
          mkdir bidflow
          cp "$COMMAND" LICENSE-APACHE LICENSE-MIT bidflow
          tar czf bidflow-${{ matrix.target }}.tar.gz bidflow
      - if: matrix.target == 'x86_64-unknown-linux-gnu'
        run: pipx run maturin sdist --manifest-path crates/bidflow-py/Cargo.toml --out sources
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: |
            dist/*
            sources/*
            bidflow-*.tar.gz

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* sources/* bidflow-*.tar.gz --draft --verify-tag --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
