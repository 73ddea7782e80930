name: Validate prompts

on: [push, pull_request]

permissions:
  contents: read

env:
  # Where npm gets guildbrief: the Git URL or tarball URL that your bot's operator installs it from.
  # Write it here, or set a repository variable of this name.
  GUILDBRIEF_PACKAGE: ${{ vars.GUILDBRIEF_PACKAGE }}

jobs:
  validate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Validate
        run: |
          : "${GUILDBRIEF_PACKAGE:?is not set. See the top of .github/workflows/validate.yml.}"
          npx --yes --package "$GUILDBRIEF_PACKAGE" guildbrief validate .
