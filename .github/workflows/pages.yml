name: Publish the live book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      # Set the repository variable WITHOUT_SOLUTIONS to true to keep the solutions back.
      - run: make ${{ vars.WITHOUT_SOLUTIONS == 'true' && 'live-without-solutions' || 'live' }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: ${{ vars.WITHOUT_SOLUTIONS == 'true' && '_build/without-solutions/live' || '_build/live' }}

  deploy:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
