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
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - name: Validate
        run: |
          : "${GUILDBRIEF_PACKAGE:?is not set. Set a repository variable of this name to the Git URL or tarball URL of guildbrief, or write it at the top of .github/workflows/validate.yml.}"
          npx --yes --package "$GUILDBRIEF_PACKAGE" guildbrief validate .
      # The results go in the job summary. With no key among the secrets, only routes are tested.
      - name: Run the evals
        env:
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
          GUILDBRIEF_MODEL: ${{ vars.GUILDBRIEF_MODEL }}
        run: npx --yes --package "$GUILDBRIEF_PACKAGE" guildbrief eval .
