"""Times KaNCD of the installed package EduCDM on a log, with the settings of the package's example.

    python time-peer.py KaNCD predict FOLDER

FOLDER holds item.csv, train.csv, valid.csv and test.csv, whose ids count from 1. Training and predicting are timed;
reading and building the tensors are not. Peer.cs describes the three lines of output.
"""

import json
import sys
import time
from importlib.metadata import version
from pathlib import Path

import pandas
import torch
from EduCDM import KaNCD

if len(sys.argv) != 4 or sys.argv[1:3] != ["KaNCD", "predict"]:
    sys.exit(__doc__)
folder = Path(sys.argv[3])
torch.manual_seed(1)
torch.set_num_threads(1)

skills = {item: json.loads(codes) for item, codes in pandas.read_csv(folder / "item.csv").itertuples(index=False)}
q = torch.zeros(max(skills), max(map(max, skills.values())))
for item, codes in skills.items():
    q[item - 1, [code - 1 for code in codes]] = 1


def batches(name):
    person, item, right = torch.tensor(pandas.read_csv(folder / name).to_numpy(dtype="int64")).T
    answers = torch.utils.data.TensorDataset(person - 1, item - 1, q[item - 1], right.float())
    return torch.utils.data.DataLoader(answers, batch_size=32, shuffle=True)


train, valid, test = map(batches, ["train.csv", "valid.csv", "test.csv"])
persons = 1 + max(int(part.dataset.tensors[0].max()) for part in (train, valid, test))

print(f"started (EduCDM {version('EduCDM')}, PyTorch {torch.__version__})", flush=True)
start = time.process_time()
model = KaNCD(exer_n=q.shape[0], student_n=persons, knowledge_n=q.shape[1], mf_type="gmf", dim=20)
model.train(train, valid, epoch_n=3, lr=0.002, device="cpu")
auc, _ = model.eval(test, device="cpu")
print(f"ended {time.process_time() - start:.4f}", flush=True)
print(f"result {auc:.6f}")
