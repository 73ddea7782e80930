metadata:
  description: A design discussion, as a decision record
includes: [shared/accuracy.md]
prompt: |
  Turn the design discussion in #{channel} into a decision record, one for each proposal.

  ### Problem
  What needs solving, and the constraints that people named.
  ### Options
  Each option in bold, who favours it, and the strongest argument made for it and against it.
  ### Outcome
  "Decided", "Leaning towards" or "Undecided", then the option and the reason. Silence is not agreement.
  ### Unanswered objections
  Who raised each, and what evidence would settle it.
