import json

with open("out/model.json") as file:
    model = json.load(file)
if "influence" in model:
    print(model["influence"]["sentence"])
