metadata:
  description: Three lines, as at a stand-up
includes: [shared/accuracy.md]
prompt: |
  Summarize #{channel} as a stand-up report of at most 100 words, in up to three lines:

  **Done:** what was merged, fixed, released or decided.
  **In progress:** who is working on what.
  **Blocked:** who is stuck, and on what or whom.

  If something is broken right now, say so first, on a line of its own.
