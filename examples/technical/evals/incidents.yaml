# Run these with "guildbrief eval". The conversation is made up: replace it with an export of your own.
tests:
  - description: names the cause
    transcript: evals/incidents.json
    context: { type: detailed }
    assert:
      - { type: route, value: prompts/incident.yaml }
      - { type: icontains, value: certificate }
      - { type: max-words, value: 200 }
