# A whole study: groups under conditions, from the table as it was saved. The people in it are
# simulated; docs/tutorial.md says how.
data:
  files: [guesses.csv]
  group: session
  condition: treatment
  trajectory: [question]
  agent: participant
  opinion: [guess_1, guess_2, guess_3, guess_4]
  scale: robust
