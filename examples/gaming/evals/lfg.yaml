# Run these with "guildbrief eval". The conversation is made up: replace it with an export of your own.
tests:
  - description: says which role is still open
    transcript: evals/lfg.json
    context: { type: detailed }
    assert:
      - { type: route, value: prompts/groups.yaml }
      - { type: icontains, value: healer }
      - { type: max-words, value: 200 }
