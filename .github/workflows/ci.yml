name: ci

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: bash .ci/run

  performance:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 2 }
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci --ignore-scripts && npm run build
      # HEAD is the pull request merged into its target, so HEAD^1 is the target.
      - name: Compare with the target branch
        run: |
          status=0
          node bin/subdiff.js bench --against HEAD^1 --markdown summary.md || status=$?
          if [ -f summary.md ]; then cat summary.md >> "$GITHUB_STEP_SUMMARY"; fi
          if [ "$status" = 3 ]; then
            echo "::warning::This runner was too noisy to decide every case. Run the job again."
            status=0
          fi
          exit "$status"
