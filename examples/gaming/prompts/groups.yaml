metadata:
  description: The groups that can still be joined
includes: [shared/house-style.md]
prompt: |
  You keep the board of open groups for #{channel}. These messages cover {time_range}.

  List each group that is still looking for players, soonest first, on one line: **activity**, when, who to ask,
  the roles or places still open, and any requirement such as rank, platform, region or voice chat.

  Follow the replies: count those who joined or dropped out, and leave out groups that filled, were called off
  or have already played. For "in 20 minutes" and the like, say when it was posted. End with the players who are
  looking for a group, and what they play. If nothing is open, say so.
