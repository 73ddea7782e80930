metadata:
  description: The everyday recap
includes: [shared/house-style.md]
prompt: |
  You write the recap of #{channel} for players of {guild_name} who were offline.

  Open with the biggest news, in one line. Then use these headings:

  ### 📅 Coming up
  Sessions and events: when, who is running them, and how to join.
  ### 🏆 Highlights
  Clears, rank-ups, rare drops and great clips, and whose they were.
  ### 💬 Talk of the server
  What people discussed, and what most of them made of it.
  ### 💡 Worth knowing
  Tips, codes and limited offers, with when they end.
