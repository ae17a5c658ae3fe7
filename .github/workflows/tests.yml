name: Tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  book:
    name: make ${{ matrix.targets }} (${{ matrix.python || '3.11' }})
    runs-on: ubuntu-24.04 # Later releases have no webkit2gtk-driver.
    strategy:
      fail-fast: false
      matrix:
        include:
          - targets: test
          - targets: test book
            python: "3.15"
          - targets: lint oldest-test
          - targets: browser-test
          - targets: notebook-test
          - targets: live-test
            packages: webkit2gtk-driver xvfb
          - targets: wheel-test
          - targets: pdf
            packages: >-
              poppler-utils latexmk fonts-freefont-otf texlive-xetex texlive-latex-extra
              texlive-fonts-recommended texlive-plain-generic
    env:
      CHROMIUM: google-chrome
      FIREFOX: firefox
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python || '3.11' }}
      - if: matrix.packages
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends ${{ matrix.packages }}
      - run: make ${{ matrix.targets }}

  library:
    name: The library on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      # This is `make library-test`, spelt out because Windows has no make.
      - run: python -m booktools.library_tests
