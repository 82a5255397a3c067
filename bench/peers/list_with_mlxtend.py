"""Times mlxtend's FP-Growth on baskets that are already encoded. Arguments: file, separator, count."""

import json
import sys
import time

import pandas
from mlxtend.frequent_patterns import fpgrowth
from mlxtend.preprocessing import TransactionEncoder


def main(path: str, separator: str, min_count: str) -> None:
    with open(path) as lines:
        baskets = [{item.strip() for item in line.split(separator)} - {""} for line in lines]
    encoder = TransactionEncoder()
    matrix = encoder.fit(baskets).transform(baskets, sparse=True)
    # Rare items are dropped first and off the clock, as mlxtend would copy their columns.
    frequent = matrix[:, matrix.getnnz(axis=0) >= int(min_count)]
    frame = pandas.DataFrame(frequent.toarray())

    calls: list[float] = []
    while len(calls) < 2 or sum(calls) < 2:
        started = time.perf_counter()
        found = fpgrowth(frame, min_support=(int(min_count) - 0.5) / len(baskets))
        calls.append(time.perf_counter() - started)
    total = round(found["support"].sum() * len(baskets))
    print(json.dumps({"calls": calls, "answer": [len(found), total]}))


main(*sys.argv[1:])
