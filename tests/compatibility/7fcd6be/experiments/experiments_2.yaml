data:
  files: [survey.csv]
  time: wave
  agent: person
  opinion: score
  where: [wave=1..12]
