# Run these with "guildbrief eval". The conversation is made up: replace it with an export of your own.
tests:
  - description: names who is still waiting
    transcript: evals/help.json
    context: { perspective: handover }
    assert:
      - { type: route, value: perspectives/handover.md }
      - { type: icontains, value: heron }
      - { type: max-words, value: 200 }
