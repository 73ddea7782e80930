# Run these with "guildbrief eval". The conversation is made up: replace it with an export of your own.
tests:
  - description: says what was decided
    transcript: evals/general.json
    context: { type: brief }
    assert:
      - { type: route, value: system/brief.md }
      - { type: icontains, value: saturday }
      - { type: max-words, value: 200 }
