"""Fits a model of your own, has EdgeIdh score it, and then runs it beside every live chair. See docs/study.md.

Usage: own_model.py RECORDINGS [BROKER_HOST PORT [IDENTITY_FOLDER]]
"""
import json, subprocess, sys, uuid
import numpy as np, pandas as pd
from paho.mqtt import subscribe

INPUTS = ["ring_2", "ring_3", "heart_rate_bpm", "cuff_risk"]  # Columns of the minutes, and of a live row too.
recordings, *broker = sys.argv[1:]

def fit(rows):
    """A logistic regression with a ridge, by Newton's method. An unknown input counts as average."""
    mean, spread = rows[INPUTS].mean(), rows[INPUTS].std()
    design = lambda some: ((some[INPUTS].astype(float) - mean) / spread).fillna(0).assign(one=1.0).to_numpy()
    chance = lambda some: 1 / (1 + np.exp(-design(some) @ weights))
    x, weights = design(rows), np.zeros(len(INPUTS) + 1)
    for _ in range(20):
        p = chance(rows)
        weights += np.linalg.solve((x.T * p * (1 - p)) @ x + np.eye(len(weights)), x.T @ (rows.label - p) - weights)
    return chance

subprocess.run(["edgeidh", "study", "export", recordings, "--out", "tables"], check=True)
minutes = pd.read_csv("tables/minutes.csv").dropna(subset="label")

# Each patient is scored by a model that never saw them.
fold = minutes.groupby("patient").ngroup() % 5
for k in fold.unique():
    minutes.loc[fold == k, "my_model"] = fit(minutes[fold != k])(minutes[fold == k])
minutes[["patient", "session", "time_s", "my_model"]].to_csv("scores.csv", index=False)
subprocess.run(["edgeidh", "evaluate", recordings, "--scores", "scores.csv", "--out", "report"], check=True)

def answer(client, model, message):
    row, (_, _, unit, chair, _) = json.loads(message.payload), message.topic.split("/")
    if row["heart_rate_bpm"] is not None:  # A study empties the row on "features", and sends it whole on "unblinded".
        score = {"id": uuid.uuid4().hex, "type": "score", "session": row["session"], "name": "my_model"}
        value = model(pd.DataFrame([row]))[0]
        client.publish(f"edgeidh-research/v1/{unit}/{chair}/scores", json.dumps(score | {"value": value}))

if broker:
    files = {"ca_certs": "authority.crt", "certfile": "identity.crt", "keyfile": "identity.key"}
    tls = {key: f"{broker[2]}/{name}" for key, name in files.items()} if broker[2:] else None
    topics = ["edgeidh/v1/+/+/features", "edgeidh-research/v1/+/+/unblinded"]
    subscribe.callback(answer, topics, userdata=fit(minutes), hostname=broker[0], port=int(broker[1]), tls=tls)
